package org.calcitempc.internal.rules;

import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.calcite.adapter.enumerable.EnumerableCalc;
import org.apache.calcite.adapter.enumerable.EnumerableLimit;
import org.apache.calcite.adapter.enumerable.EnumerableLimitSort;
import org.apache.calcite.adapter.enumerable.EnumerableSort;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexProgram;
import org.apache.calcite.rex.RexUtil;
import org.calcitempc.internal.rel.ColumnScan;
import org.calcitempc.internal.rel.EnumerableMultiwayJoin;
import org.calcitempc.internal.rel.LogicalMultiwayJoin;
import org.jspecify.annotations.Nullable;

/**
 * Implements plans that leave a cost-based search nothing to choose, which saves most of its time.
 */
final class DirectPlan {
  private DirectPlan() {}

  /**
   * Returns the physical plan of sorts, filters and projections over a join of column tables, or
   * null.
   */
  static @Nullable RelNode of(RelNode rel) {
    if (rel instanceof LogicalMultiwayJoin join) {
      return join.getInputs().stream().allMatch(input -> ColumnScan.tableOf(input) != null)
          ? EnumerableMultiwayJoin.create(join, UnaryOperator.identity())
          : null;
    }
    boolean simple =
        rel instanceof LogicalSort
            || rel instanceof LogicalFilter
            || (rel instanceof LogicalProject project && !project.containsOver());
    RelNode input = simple ? of(rel.getInput(0)) : null;
    if (input == null) {
      return null;
    }
    if (rel instanceof Sort sort) {
      if (sort.getCollation().getFieldCollations().isEmpty()) {
        return EnumerableLimit.create(input, sort.offset, sort.fetch);
      }
      return sort.fetch == null && sort.offset == null
          ? EnumerableSort.create(input, sort.getCollation(), null, null)
          : EnumerableLimitSort.create(input, sort.getCollation(), sort.offset, sort.fetch);
    }
    RexBuilder rexBuilder = rel.getCluster().getRexBuilder();
    if (rel instanceof Project project
        && RexUtil.isIdentity(project.getProjects(), input.getRowType())) {
      return input;
    }
    List<? extends RexNode> projects =
        rel instanceof Project project
            ? project.getProjects()
            : rexBuilder.identityProjects(input.getRowType());
    RexNode condition = rel instanceof Filter filter ? filter.getCondition() : null;
    return EnumerableCalc.create(
        input,
        RexProgram.create(input.getRowType(), projects, condition, rel.getRowType(), rexBuilder));
  }
}
