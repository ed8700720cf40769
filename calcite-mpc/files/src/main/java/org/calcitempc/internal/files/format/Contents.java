package org.calcitempc.internal.files.format;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/** What one version of a file holds. It keeps no rows, and reads the file when asked for some. */
public interface Contents {
  List<Field> fields();

  long rows();

  /** Returns how the file is written, as properties in the order in which to show them. */
  Map<String, String> format();

  /** Returns what was skipped or assumed, in sentences for the user. */
  List<String> notes();

  /** Returns the ways in which the table differs from the file; none for a clean file. */
  List<Change> changes();

  /** Returns whether a column has only NULLs, so that its type is no more than a default. */
  default boolean isBlank(int column) {
    return false;
  }

  /**
   * Returns how many words such as NA a column has, if it is text only for want of other values.
   */
  default long onlyMissingWords(int column) {
    return 0;
  }

  /**
   * Returns the same columns without the rows of zones that are not wanted; null if none are left.
   */
  default @Nullable Contents where(Predicate<Zone> wanted) {
    return wanted.test(Zone.UNKNOWN) ? this : null;
  }

  /** Returns why some rows are missing, if they are in a file that could not be read. */
  default Optional<MpcException> fault() {
    return Optional.empty();
  }

  default void checkWhole() {
    fault()
        .ifPresent(
            fault -> {
              throw new MpcException(String.valueOf(fault.getMessage()), fault);
            });
  }

  /** Returns about how much heap a loaded column takes. */
  long heapBytes(int column);

  /** Reads whole columns into memory. */
  List<Column> load(List<Integer> columns, Execution execution);

  /**
   * Reads columns from the first row to the last, a little at a time, on some threads if it can.
   */
  default BatchStream stream(List<Integer> columns, Execution execution) {
    return splits(columns, 1).get(0).open();
  }

  /** Returns between 1 and {@code wanted} parts that, in order, hold all rows in order. */
  List<Source.Split> splits(List<Integer> columns, int wanted);
}
