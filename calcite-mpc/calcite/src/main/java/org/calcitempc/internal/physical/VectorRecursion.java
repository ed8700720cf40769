package org.calcitempc.internal.physical;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.RepeatUnion;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.operator.Recursion;
import org.calcitempc.internal.operator.WorkTable;
import org.calcitempc.internal.rel.VectorImplementor;
import org.calcitempc.internal.rel.VectorRel;
import org.calcitempc.internal.rel.WorkTables;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.statement.OperatorPlan;
import org.calcitempc.internal.vector.Column;

/** WITH RECURSIVE, whose step reads its work table through a {@link WorkTableScan}. */
final class VectorRecursion extends RepeatUnion implements VectorRel {
  /** Creates the operator for a recursion, of inputs whose fields are held as its own are. */
  VectorRecursion(RepeatUnion union, RelNode seed, RelNode step) {
    super(
        union.getCluster(),
        union.getCluster().traitSetOf(EnumerableConvention.INSTANCE),
        seed,
        step,
        union.all,
        union.iterationLimit,
        union.getTransientTable());
    rowType = union.getRowType();
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new VectorRecursion(this, inputs.get(0), inputs.get(1));
  }

  @Override
  public String label() {
    return "Recursion " + Util.last(name());
  }

  private List<String> name() {
    return requireNonNull(WorkTables.nameOf(this));
  }

  @Override
  public boolean holdsRows() {
    return true;
  }

  @Override
  public OperatorPlan implement(VectorImplementor implementor) {
    List<Column.Kind> kinds = Representation.kinds(getRowType());
    OperatorPlan table = binding -> binding.once(this, () -> new WorkTable(kinds));
    OperatorPlan seed = implementor.visit(getSeedRel());
    OperatorPlan step = implementor.visitStep(getIterativeRel(), name(), table);
    return binding ->
        new Recursion(
            seed.bind(binding),
            step.bind(binding),
            (WorkTable) table.bind(binding),
            all,
            iterationLimit < 0 ? Long.MAX_VALUE : iterationLimit,
            binding.execution());
  }
}
