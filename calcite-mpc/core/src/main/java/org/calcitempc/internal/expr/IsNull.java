package org.calcitempc.internal.expr;

import java.util.BitSet;
import java.util.List;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Zone;

/** {@code IS NULL}, or {@code IS NOT NULL} if {@code wanted} is false. */
public record IsNull(Expr operand, boolean wanted) implements Expr {
  @Override
  public Column evaluate(Batch input, Selection rows) {
    return Selections.truth(rows.size(), positions(input, rows), new BitSet(0));
  }

  @Override
  public Selection filter(Batch input, Selection rows) {
    return operand instanceof InputColumn read
        ? Selections.where(rows, input.column(read.index()).nulls(), wanted)
        : Selections.at(rows, positions(input, rows));
  }

  private Selection positions(Batch input, Selection rows) {
    BitSet nulls = OperandRows.of(operand, input, rows).nulls();
    return Selections.where(Selection.all(rows.size()), nulls, wanted);
  }

  @Override
  public boolean mayPassIn(Zone zone) {
    Zone.Extent extent = operand instanceof InputColumn read ? zone.extent(read.index()) : null;
    if (extent == null) {
      return Expr.super.mayPassIn(zone);
    }
    return wanted ? extent.mayBeNull() : !extent.isAllNull();
  }

  @Override
  public double cost(Batch input) {
    return operand instanceof InputColumn read && !input.column(read.index()).hasNulls()
        ? 0
        : 0.6 + operand.cost(input);
  }

  @Override
  public List<Expr> operands() {
    return List.of(operand);
  }
}
