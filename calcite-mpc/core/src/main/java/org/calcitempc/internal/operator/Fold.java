package org.calcitempc.internal.operator;

import java.util.List;
import org.calcitempc.internal.vector.Column;

/** What a {@link HolisticCall} makes of the rows that it reads. {@link Folds} has them all. */
@FunctionalInterface
public interface Fold {
  /** Returns a result for each group or frame. */
  Column apply(List<Column> arguments, Members members);
}
