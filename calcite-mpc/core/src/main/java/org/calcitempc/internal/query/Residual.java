package org.calcitempc.internal.query;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Any other predicate. It must be deterministic and unable to fail, because it runs as soon as its
 * columns are bound: on any thread, repeatedly, and on rows that later join nothing.
 *
 * @param columns what the test reads; at least one
 */
public record Residual(List<ColumnRef> columns, Test test) implements Serializable {
  public Residual {
    columns = List.copyOf(columns);
  }

  /** The predicate itself. */
  @FunctionalInterface
  public interface Test extends Serializable {
    /** Tests the values of the columns, boxed by their column's kind. The array is reused. */
    boolean test(@Nullable Object[] values);
  }
}
