package org.calcitempc.internal.sql;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalAsofJoin;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.calcitempc.internal.parser.SyntaxErrors;
import org.jspecify.annotations.Nullable;

/** Makes an ASOF join of two inputs and one condition, which has the keys and the times in it. */
final class AsofConditions {
  private final RexBuilder rexBuilder;
  private final int split;

  /** The fields of each input, and after them the values that are compared. */
  private final List<RexNode> leftFields;

  private final List<RexNode> rightFields;
  private final List<SqlOperator> comparisons = new ArrayList<>();
  private final List<RexNode> rightFilters = new ArrayList<>();

  private AsofConditions(RelNode left, RelNode right) {
    rexBuilder = left.getCluster().getRexBuilder();
    split = left.getRowType().getFieldCount();
    leftFields = new ArrayList<>(rexBuilder.identityProjects(left.getRowType()));
    rightFields = new ArrayList<>(rexBuilder.identityProjects(right.getRowType()));
  }

  /** Returns a plan with the fields of both inputs. */
  static RelNode join(
      RelNode left, RelNode right, RexNode condition, JoinRelType type, SqlParserPos position) {
    AsofConditions parts = new AsofConditions(left, right);
    if (!RelOptUtil.conjunctions(condition).stream().allMatch(parts::add)
        || parts.comparisons.stream()
                .filter(operator -> operator.getKind() != SqlKind.EQUALS)
                .count()
            != 1) {
      throw SyntaxErrors.at(
          position,
          "An ASOF JOIN needs exactly one of <, <=, > and >= between its two sides; the rest of its ON must be equalities between them, or read only the right side");
    }
    return parts.build(left, right, type);
  }

  /** Returns whether a conjunct can be part of the join. */
  private boolean add(RexNode conjunct) {
    if (RexUtil.SubQueryFinder.find(conjunct) != null) {
      return false;
    }
    if (readsOnlyRight(conjunct)) {
      return rightFilters.add(RexUtil.shift(conjunct, -split));
    }
    if (!(conjunct instanceof RexCall call)
        || !(call.isA(SqlKind.EQUALS) || call.isA(SqlKind.ORDER_COMPARISON))) {
      return false;
    }
    boolean reversed = readsOnlyRight(call.getOperands().get(0));
    RexNode left = call.getOperands().get(reversed ? 1 : 0);
    RexNode right = call.getOperands().get(reversed ? 0 : 1);
    if (RelOptUtil.InputFinder.bits(left).length() > split || !readsOnlyRight(right)) {
      return false;
    }
    RelDataType common =
        rexBuilder.getTypeFactory().leastRestrictive(List.of(left.getType(), right.getType()));
    leftFields.add(as(common, left));
    rightFields.add(as(common, RexUtil.shift(right, -split)));
    return comparisons.add(
        reversed ? requireNonNull(call.getOperator().reverse()) : call.getOperator());
  }

  private RexNode as(@Nullable RelDataType type, RexNode value) {
    return type == null ? value : rexBuilder.ensureType(type, value, true);
  }

  private boolean readsOnlyRight(RexNode node) {
    return RelOptUtil.InputFinder.bits(node).nextSetBit(0) >= split;
  }

  private RelNode build(RelNode left, RelNode right, JoinRelType type) {
    RelNode first = project(left, leftFields);
    RelNode second =
        project(
            rightFilters.isEmpty()
                ? right
                : LogicalFilter.create(right, RexUtil.composeConjunction(rexBuilder, rightFilters)),
            rightFields);
    int rightEnd = leftFields.size() + right.getRowType().getFieldCount();
    List<RexNode> keys = new ArrayList<>();
    List<RexNode> times = new ArrayList<>();
    for (int i = 0; i < comparisons.size(); i++) {
      RexNode comparison =
          rexBuilder.makeCall(
              comparisons.get(i),
              rexBuilder.makeInputRef(first, split + i),
              rexBuilder.makeInputRef(
                  rightFields.get(rightEnd - leftFields.size() + i).getType(), rightEnd + i));
      (comparison.isA(SqlKind.EQUALS) ? keys : times).add(comparison);
    }
    RelNode join =
        LogicalAsofJoin.create(
            first,
            second,
            List.of(),
            RexUtil.composeConjunction(rexBuilder, keys),
            times.get(0),
            type,
            ImmutableList.of());
    List<RexNode> all = rexBuilder.identityProjects(join.getRowType());
    List<RexNode> own = new ArrayList<>(all.subList(0, split));
    own.addAll(all.subList(leftFields.size(), rightEnd));
    return project(join, own);
  }

  private static RelNode project(RelNode input, List<RexNode> fields) {
    return LogicalProject.create(input, List.of(), fields, (List<String>) null, Set.of());
  }
}
