package org.calcitempc.internal.statement;

import java.io.Serializable;
import java.util.List;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.PartOperator;
import org.calcitempc.internal.vector.Source;

/**
 * Makes the columns that SQL declares of the core's output.
 *
 * @param kinds of those columns
 */
public record JoinResults(List<Maker> makers, List<Column.Kind> kinds) implements PartOperator {
  /** Makes one column. It may be sent to an executor, with all that it refers to. */
  @FunctionalInterface
  public interface Maker extends Serializable {
    Column apply(Batch output);
  }

  public JoinResults {
    makers = List.copyOf(makers);
    kinds = List.copyOf(kinds);
  }

  Batch convert(Batch output) {
    return new Batch(makers.stream().map(maker -> maker.apply(output)).toList(), output.size());
  }

  @Override
  public Source apply(Source part, Execution execution) {
    return Source.of(kinds, () -> Batches.map(part.open(), this::convert));
  }
}
