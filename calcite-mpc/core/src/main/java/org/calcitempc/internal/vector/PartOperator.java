package org.calcitempc.internal.vector;

import java.io.Serializable;
import java.util.List;
import org.calcitempc.internal.runtime.Execution;

/** An operator that can be sent to another process, to run there on a part of its input. */
@FunctionalInterface
public interface PartOperator extends Serializable {
  Source apply(Source part, Execution execution);

  /** Returns an operator that takes this one's rows through another. */
  default PartOperator then(PartOperator next) {
    return (part, execution) -> next.apply(apply(part, execution), execution);
  }

  /** Returns the kinds of the columns that it gives, for an input of the given kinds. */
  default List<Column.Kind> kinds(List<Column.Kind> input) {
    return apply(Source.once(input, BatchStream.of(List.of())), Execution.inline()).kinds();
  }
}
