package org.calcitempc.internal.operator;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.PartOperator;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.Top;
import org.jspecify.annotations.Nullable;

/** Gives the rows of each input in turn. */
public record UnionAll(List<Source> inputs, Execution execution) implements Source {
  @Override
  public List<Column.Kind> kinds() {
    return inputs.get(0).kinds();
  }

  @Override
  public BatchStream open() {
    return new OperatorStream(execution) {
      private final Deque<BatchStream> rest =
          new ArrayDeque<>(inputs.stream().map(this::read).toList());

      @Override
      @Nullable Batch produce() {
        for (; !rest.isEmpty(); rest.remove()) {
          Batch batch = rest.element().next();
          if (batch != null) {
            return batch;
          }
        }
        return null;
      }
    };
  }

  @Override
  public Source keeping(Top top) {
    return new UnionAll(inputs.stream().map(input -> input.keeping(top)).toList(), execution);
  }

  @Override
  public @Nullable Source inParts(PartOperator operator) {
    List<Source> parts = new ArrayList<>();
    boolean anyElsewhere = false;
    for (Source input : inputs) {
      Source elsewhere = input.inParts(operator);
      parts.add(elsewhere == null ? operator.apply(input, execution) : elsewhere);
      anyElsewhere |= elsewhere != null;
    }
    return anyElsewhere ? new UnionAll(parts, execution) : null;
  }

  @Override
  public Source whole() {
    return new UnionAll(inputs.stream().map(Source::whole).toList(), execution);
  }

  @Override
  public List<Split> splits(int wanted) {
    List<List<Split>> parts = inputs.stream().map(input -> input.splits(wanted)).toList();
    return parts.contains(List.of()) ? List.of() : parts.stream().flatMap(List::stream).toList();
  }
}
