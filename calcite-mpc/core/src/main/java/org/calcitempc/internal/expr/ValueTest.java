package org.calcitempc.internal.expr;

import java.io.Serializable;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/** A test of single values, such as whether they are in a list or like a pattern. */
public interface ValueTest extends Serializable {
  /** Returns the rows that pass, in order. Whether those that are NULL do is left open. */
  Selection filter(Column column, Selection rows);

  /** Returns false only if no value passes that lies within the ends of a {@link Zone.Extent}. */
  default boolean mayPassBetween(Column ends) {
    return true;
  }

  /** Returns about how many nanoseconds a value takes, of the given column if it is known. */
  double cost(@Nullable Column column);
}
