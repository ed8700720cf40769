package org.calcitempc.internal.subquery;

import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.TableModify;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.calcitempc.internal.rel.Rels;

/** Removes the sub-queries and lateral joins of a plan, innermost first. */
public final class Unnester {
  private final boolean semiJoins;

  private Unnester(boolean semiJoins) {
    this.semiJoins = semiJoins;
  }

  /**
   * Returns a plan without correlation, or the same plan if any part of it needs Calcite.
   *
   * @param semiJoins whether to make semijoins and anti joins, which multiway joins will take in
   */
  public static RelNode apply(RelNode root, boolean semiJoins) {
    if (!Rels.any(root, node -> node instanceof Correlate || hasSubQuery(node))) {
      return root;
    }
    try {
      RelNode rel = new Unnester(semiJoins).unnest(root);
      return RelOptUtil.getVariablesUsed(rel).isEmpty() ? rel : root;
    } catch (Unsupported e) {
      return root;
    }
  }

  private RelNode unnest(RelNode rel) {
    Unsupported.unless(
        !(rel instanceof TableModify modify && modify.getSourceExpressionList() != null)
            && rel.getRowType().getFieldList().stream().noneMatch(f -> f.getType().isMeasure()));
    RelNode node = Rels.mapInputs(rel, this::unnest);
    if (node instanceof Correlate correlate) {
      return Rels.unnestedBy(correlate) != null ? correlate : lateral(correlate);
    }
    if (!hasSubQuery(node)) {
      Unsupported.unless(node.getVariablesSet().isEmpty() || isRedundant(node));
      return node;
    }
    if (node instanceof LogicalFilter filter) {
      return filter(filter, filter.getInput(), filter.getCondition());
    }
    if (node instanceof LogicalProject project) {
      Expander expander = new Expander(new Outer(project.getInput(), variable(project)));
      List<RexNode> fields =
          project.getProjects().stream().map(e -> inside(e).accept(expander)).toList();
      return Rels.project(expander.rel(), fields, project.getRowType())
          .withHints(project.getHints());
    }
    if (node instanceof LogicalJoin join && join.getJoinType() == JoinRelType.INNER) {
      RelNode product = Plans.join(join.getLeft(), join.getRight(), JoinRelType.INNER, List.of());
      return filter(join, product, join.getCondition());
    }
    if (node instanceof LogicalJoin join) {
      return new OuterJoin(join, inside(join.getCondition()), variable(join)).expand();
    }
    throw new Unsupported();
  }

  /** Returns whether a node still sets a variable whose sub-query was simplified away. */
  private static boolean isRedundant(RelNode node) {
    RelOptUtil.VariableUsedVisitor visitor = new RelOptUtil.VariableUsedVisitor(null);
    node.accept(visitor);
    node.getInputs().forEach(in -> visitor.variables.addAll(RelOptUtil.getVariablesUsed(in)));
    return node.getVariablesSet().stream().noneMatch(visitor.variables::contains);
  }

  private RelNode filter(RelNode node, RelNode input, RexNode condition) {
    RelNode rows = Expander.filter(new Outer(input, variable(node)), inside(condition), semiJoins);
    return Rels.project(rows, Plans.fields(input), node.getRowType());
  }

  private static RelNode lateral(Correlate correlate) {
    JoinRelType type = correlate.getJoinType();
    Unsupported.unless(type == JoinRelType.INNER || type == JoinRelType.LEFT);
    Apply apply = new Apply(new Outer(correlate.getLeft(), variable(correlate)));
    List<RexNode> fields =
        Plans.concat(Plans.fields(correlate.getLeft()), apply.lateral(correlate.getRight(), type));
    return Rels.project(apply.rel(), fields, correlate.getRowType());
  }

  private static CorrelationId variable(RelNode node) {
    Set<CorrelationId> variables = node.getVariablesSet();
    Unsupported.unless(variables.size() <= 1);
    return variables.isEmpty() ? node.getCluster().createCorrel() : variables.iterator().next();
  }

  /** Unnests the plans of an expression's sub-queries. */
  private RexNode inside(RexNode expression) {
    return expression.accept(
        new RexShuttle() {
          @Override
          public RexNode visitSubQuery(RexSubQuery query) {
            return ((RexSubQuery) super.visitSubQuery(query)).clone(unnest(query.rel));
          }
        });
  }

  private static boolean hasSubQuery(RelNode node) {
    boolean[] found = {false};
    node.accept(
        new RexShuttle() {
          @Override
          public RexNode visitSubQuery(RexSubQuery query) {
            found[0] = true;
            return query;
          }
        });
    return found[0];
  }
}
