package org.calcitempc.internal.expr;

import java.util.List;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Zone;

/** Whether a value passes a test; NULL if it is NULL. */
public record Passes(Expr operand, ValueTest test) implements Expr {
  @Override
  public Column evaluate(Batch input, Selection rows) {
    Column values = operand.evaluate(input, rows);
    Selection passed = test.filter(values, Selection.all(rows.size()));
    return Selections.truth(rows.size(), passed, values.nulls());
  }

  @Override
  public Selection filter(Batch input, Selection rows) {
    if (operand instanceof InputColumn read) {
      return passing(input.column(read.index()), rows);
    }
    return Selections.at(rows, passing(operand.evaluate(input, rows), Selection.all(rows.size())));
  }

  private Selection passing(Column column, Selection rows) {
    return Selections.where(test.filter(column, rows), column.nulls(), false);
  }

  @Override
  public boolean mayPassIn(Zone zone) {
    Zone.Extent extent = operand instanceof InputColumn read ? zone.extent(read.index()) : null;
    return extent == null || extent.isConstant()
        ? Expr.super.mayPassIn(zone)
        : test.mayPassBetween(extent.ends());
  }

  @Override
  public double cost(Batch input) {
    return operand.cost(input)
        + test.cost(operand instanceof InputColumn read ? input.column(read.index()) : null);
  }

  @Override
  public List<Expr> operands() {
    return List.of(operand);
  }
}
