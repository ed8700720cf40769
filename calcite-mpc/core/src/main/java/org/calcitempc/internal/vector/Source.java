package org.calcitempc.internal.vector;

import java.io.Serializable;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An input of a join. The atoms of a self-join share one source. */
public interface Source {
  static Source of(Batch batch) {
    return new Source() {
      @Override
      public List<Column.Kind> kinds() {
        return batch.columns().stream().map(Column::kind).toList();
      }

      @Override
      public BatchStream open() {
        return BatchStream.of(List.of(batch));
      }
    };
  }

  /** Returns a source that asks for a stream whenever it is opened. */
  static Source of(List<Column.Kind> kinds, Supplier<BatchStream> rows) {
    return new Source() {
      @Override
      public List<Column.Kind> kinds() {
        return kinds;
      }

      @Override
      public BatchStream open() {
        return rows.get();
      }
    };
  }

  /** Returns a source that can be opened only once. */
  static Source once(List<Column.Kind> kinds, BatchStream rows) {
    return of(kinds, () -> rows);
  }

  List<Column.Kind> kinds();

  /** Returns at most how many rows there are, as far as that is known without reading. */
  default long mostRows() {
    return Long.MAX_VALUE;
  }

  /** Returns the same rows for a reader that will hold them all, and so likes few large batches. */
  default Source whole() {
    return this;
  }

  /** Returns a source that has at least the given first rows of this one, in any order. */
  default Source keeping(Top top) {
    return this;
  }

  /** Returns a source that may leave out the rows of any zone that is not wanted. */
  default Source where(Predicate<Zone> wanted) {
    return this;
  }

  /**
   * If other processes compute the rows, returns what an operator makes there of each one's part,
   * so that no more than that comes here. Otherwise returns null.
   */
  default @Nullable Source inParts(PartOperator operator) {
    return null;
  }

  /**
   * Starts reading; an engine does so once per run. A table that is already in memory arrives as
   * one batch that shares the table's columns. Anything else arrives in small batches.
   */
  BatchStream open();

  /**
   * Returns disjoint parts that together hold every row and that another process can read, aiming
   * at the given number; or none, if only this process can read the source.
   */
  default List<Split> splits(int wanted) {
    return List.of();
  }

  /** A part of a source that can be sent to another process and read there, repeatedly. */
  interface Split extends Serializable {
    BatchStream open();
  }
}
