package org.calcitempc.internal.physical;

import java.util.List;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.operator.SetOperation;
import org.calcitempc.internal.operator.UnionAll;
import org.calcitempc.internal.rel.VectorImplementor;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.statement.OperatorPlan;
import org.calcitempc.internal.vector.Source;

/** UNION, INTERSECT or EXCEPT, of inputs whose fields are held alike. */
final class VectorSetOp extends VectorNode {
  private final SqlKind kind;
  private final boolean all;

  VectorSetOp(List<RelNode> inputs, SqlKind kind, boolean all, RelDataType type) {
    super(inputs, type);
    this.kind = kind;
    this.all = all;
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new VectorSetOp(inputs, kind, all, getRowType());
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer).item("kind", kind.name()).item("all", all);
  }

  @Override
  public String label() {
    return (kind == SqlKind.UNION ? "Union" : kind == SqlKind.EXCEPT ? "Except" : "Intersect")
        + (all ? " all" : "");
  }

  @Override
  public boolean holdsRows() {
    return kind != SqlKind.UNION || !all;
  }

  @Override
  public OperatorPlan implement(VectorImplementor implementor) {
    List<OperatorPlan> inputs = getInputs().stream().map(implementor::visit).toList();
    return binding ->
        combine(inputs.stream().map(input -> input.bind(binding)).toList(), binding.execution());
  }

  private Source combine(List<Source> inputs, Execution execution) {
    if (kind == SqlKind.UNION || inputs.size() == 1) {
      Source union = new UnionAll(inputs, execution);
      return all ? union : SetOperation.distinct(union, execution);
    }
    if (kind == SqlKind.EXCEPT) {
      return new SetOperation(
          all ? SetOperation.Mode.EXCEPT_ALL : SetOperation.Mode.EXCEPT,
          inputs.get(0),
          new UnionAll(Util.skip(inputs), execution),
          execution);
    }
    SetOperation.Mode mode = all ? SetOperation.Mode.INTERSECT_ALL : SetOperation.Mode.INTERSECT;
    return inputs.stream()
        .reduce((left, right) -> new SetOperation(mode, left, right, execution))
        .orElseThrow();
  }
}
