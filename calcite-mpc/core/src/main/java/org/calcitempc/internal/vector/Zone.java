package org.calcitempc.internal.vector;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is known of some rows without reading them, such as those of one partition. */
@FunctionalInterface
public interface Zone {
  Zone UNKNOWN = column -> null;

  /** Returns bounds on a column's values, or null if none are known. */
  @Nullable Extent extent(int column);

  /** Returns the zone of some of the columns. Of any further ones nothing is known. */
  default Zone project(List<Integer> columns) {
    return column -> column < columns.size() ? extent(columns.get(column)) : null;
  }

  /**
   * Bounds on the values of a column.
   *
   * @param ends a lower and an upper bound, or two NULLs if every row is NULL. Text is bounded in
   *     the order of its bytes, and doubles may include NaN besides.
   * @param mayBeNull whether any row may be NULL
   */
  record Extent(Column ends, boolean mayBeNull) {
    /** Returns the extent of rows that all have the value of a column's first row. */
    public static Extent of(Column value) {
      return new Extent(value.select(new int[2]), value.isNull(0));
    }

    public boolean isAllNull() {
      return ends.isNull(0);
    }

    /** Returns whether all rows are alike, so that the first of the ends can stand for them. */
    public boolean isConstant() {
      return isAllNull()
          || (!mayBeNull && ends.kind() != Column.Kind.DOUBLE && ends.compare(0, ends, 1) == 0);
    }
  }
}
