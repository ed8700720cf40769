package org.calcitempc.internal.expr;

import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/**
 * An expression whose parameters are bound. Any number of threads may evaluate it at once, and it
 * can be sent to another process. It fails only on a row that it is asked about.
 */
public interface Expr extends Serializable {
  /** Returns a value for each selected row, in the selection's order, in which rows may repeat. */
  Column evaluate(Batch input, Selection rows);

  /** Returns those of the selected rows for which a condition is true, in the same order. */
  default Selection filter(Batch input, Selection rows) {
    Column truth = evaluate(input, rows);
    int[] kept = new int[rows.size()];
    int count = 0;
    for (int i = 0; i < kept.length; i++) {
      kept[count] = rows.row(i);
      count += (int) Column.integer(truth, i);
    }
    return rows.keep(kept, count);
  }

  /**
   * Returns false only if a condition, which must be deterministic, is true for no row of a zone.
   */
  default boolean mayPassIn(Zone zone) {
    return ConstantZones.mayPass(this, zone);
  }

  /** Returns the expressions through which alone it reads its input, or null if it cannot tell. */
  default @Nullable List<Expr> operands() {
    return null;
  }

  /** Returns the input columns that it reads, or null if it cannot tell. */
  default @Nullable BitSet columns() {
    List<Expr> operands = operands();
    BitSet columns = new BitSet();
    for (Expr operand : operands == null ? List.<Expr>of() : operands) {
      BitSet read = operand.columns();
      if (read == null) {
        return null;
      }
      columns.or(read);
    }
    return operands == null ? null : columns;
  }

  /** Returns its last operation, if that is one that algebra may rearrange. */
  default @Nullable Formula formula() {
    return null;
  }

  /**
   * Returns about how many nanoseconds a row of this input takes, so that cheap tests run first.
   */
  default double cost(Batch input) {
    return 2;
  }
}
