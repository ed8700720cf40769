package org.calcitempc.internal.expr;

import java.util.BitSet;
import java.util.List;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Zone;

/** {@code IS TRUE}, or {@code IS NOT TRUE} if {@code wanted} is false. */
public record IsTrue(Expr condition, boolean wanted) implements Expr {
  @Override
  public Column evaluate(Batch input, Selection rows) {
    Selection positions = Selections.positions(rows, filter(input, rows));
    return Selections.truth(rows.size(), positions, new BitSet(0));
  }

  @Override
  public Selection filter(Batch input, Selection rows) {
    Selection kept = condition.filter(input, rows);
    return wanted ? kept : Selections.minus(rows, kept);
  }

  @Override
  public boolean mayPassIn(Zone zone) {
    return wanted ? condition.mayPassIn(zone) : Expr.super.mayPassIn(zone);
  }

  @Override
  public double cost(Batch input) {
    return (wanted ? 0 : 1) + condition.cost(input);
  }

  @Override
  public List<Expr> operands() {
    return List.of(condition);
  }
}
