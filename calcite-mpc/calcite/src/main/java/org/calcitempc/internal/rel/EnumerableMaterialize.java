package org.calcitempc.internal.rel;

import java.util.List;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.SingleRel;
import org.calcitempc.internal.statement.OperatorPlan;

/** The operator for a {@link LogicalMaterialize}. */
public final class EnumerableMaterialize extends SingleRel implements VectorRel {
  private final int number;

  public EnumerableMaterialize(RelNode input, int number) {
    super(input.getCluster(), input.getCluster().traitSetOf(EnumerableConvention.INSTANCE), input);
    this.number = number;
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer).itemIf("number", number, number != 0);
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new EnumerableMaterialize(sole(inputs), number);
  }

  @Override
  public String label() {
    return "Shared result";
  }

  @Override
  public boolean holdsRows() {
    return true;
  }

  @Override
  public OperatorPlan implement(VectorImplementor implementor) {
    return implementor.share(this);
  }
}
