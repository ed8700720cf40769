package org.calcitempc.internal.statement;

import java.util.Arrays;
import java.util.List;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Zone;

/**
 * A condition that can fail, run on rows that may join nothing.
 *
 * @param read the columns of the source that are its input
 * @param lenient whether to keep all the rows of a vector on which it fails, for a later test to
 *     sort out. Otherwise it throws {@link EarlyFailure}.
 */
record EarlyFilter(Expr test, List<Integer> read, boolean lenient) implements Expr {
  @Override
  public Column evaluate(Batch input, Selection rows) {
    try {
      return test.evaluate(input.project(read), rows);
    } catch (RuntimeException e) {
      tolerate(e);
      int[] truth = new int[rows.size()];
      Arrays.fill(truth, 1);
      return IntColumn.of(truth);
    }
  }

  @Override
  public Selection filter(Batch input, Selection rows) {
    try {
      return test.filter(input.project(read), rows);
    } catch (RuntimeException e) {
      tolerate(e);
      return rows;
    }
  }

  @Override
  public boolean mayPassIn(Zone zone) {
    return test.mayPassIn(zone.project(read));
  }

  @Override
  public double cost(Batch input) {
    return test.cost(input.project(read));
  }

  private void tolerate(RuntimeException failure) {
    if (!lenient) {
      throw new EarlyFailure(failure);
    }
  }
}
