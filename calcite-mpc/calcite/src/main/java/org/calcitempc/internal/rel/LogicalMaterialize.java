package org.calcitempc.internal.rel;

import java.util.List;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.plan.volcano.VolcanoPlanner;
import org.apache.calcite.rel.RelInput;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.SingleRel;

/** Computes its input once in each execution. Nodes with equal inputs give the same rows. */
public final class LogicalMaterialize extends SingleRel {
  public LogicalMaterialize(RelNode input) {
    super(input.getCluster(), input.getCluster().traitSetOf(Convention.NONE), input);
  }

  /** Reads the node from JSON. */
  public LogicalMaterialize(RelInput input) {
    this(input.getInput());
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new LogicalMaterialize(sole(inputs));
  }

  @Override
  public void register(RelOptPlanner planner) {
    if (planner instanceof VolcanoPlanner) {
      planner.addRule(EnumerableMaterializeRule.INSTANCE);
    }
  }
}
