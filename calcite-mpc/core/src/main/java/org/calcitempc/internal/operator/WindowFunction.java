package org.calcitempc.internal.operator;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.calcitempc.internal.vector.Column;

/** A function of a row and its partition. Its operands are columns, given by their numbers. */
public abstract class WindowFunction {
  WindowFunction() {}

  abstract Column evaluate(Partitions rows);

  /** Returns what evaluates the pieces of a partition on disk, which it is given in order. */
  abstract Function<Partitions, Column> over(StoredPartition partition);

  /** Returns what a row in memory takes for this function alone. */
  int bytesPerRow() {
    return Long.BYTES;
  }

  /** Returns this function with its results converted. */
  public final WindowFunction andThen(UnaryOperator<Column> conversion) {
    WindowFunction first = this;
    return new WindowFunction() {
      @Override
      Column evaluate(Partitions rows) {
        return conversion.apply(first.evaluate(rows));
      }

      @Override
      Function<Partitions, Column> over(StoredPartition partition) {
        return first.over(partition).andThen(conversion);
      }

      @Override
      int bytesPerRow() {
        return first.bytesPerRow();
      }
    };
  }
}
