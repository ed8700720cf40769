package org.calcitempc.internal.rewrite;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.calcitempc.internal.library.HolisticOperator;
import org.calcitempc.internal.rel.LogicalMaterialize;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.rex.KeyTypes;
import org.jspecify.annotations.Nullable;

/**
 * Gives holistic aggregates, such as a median, a simple GROUP BY to themselves. The other calls can
 * then still run inside a join.
 *
 * <pre>
 * Aggregate(k; MEDIAN(x), SUM(y))  =&gt;  Join(k IS NOT DISTINCT FROM k)
 *                                        Aggregate(k; MEDIAN(x))
 *                                        Aggregate(k; SUM(y))
 * </pre>
 */
public final class Holistics {
  private Holistics() {}

  /**
   * Returns a plan that is closer to that, or null if there is nothing to take apart.
   *
   * @param forSource whether another database could run the aggregate if it knew the functions
   */
  public static @Nullable RelNode separate(Aggregate aggregate, boolean forSource) {
    Map<Boolean, List<AggregateCall>> calls =
        aggregate.getAggCallList().stream()
            .collect(Collectors.partitioningBy(Holistics::isHolistic));
    List<AggregateCall> holistic = calls.getOrDefault(true, List.of());
    List<AggregateCall> others = calls.getOrDefault(false, List.of());
    List<RelDataType> types = RelOptUtil.getFieldTypeList(aggregate.getInput().getRowType());
    boolean needed =
        holistic.stream().anyMatch(call -> call.getAggregation() instanceof HolisticOperator);
    if (holistic.isEmpty()
        || (others.isEmpty() && Aggregate.isSimple(aggregate))
        || (forSource && !needed)
        || !aggregate.getGroupSet().asList().stream()
            .map(types::get)
            .allMatch(KeyTypes::isComparable)) {
      return null;
    }
    RelNode input = forCopies(aggregate.getInput());
    if (input == null) {
      return null;
    }
    if (!Aggregate.isSimple(aggregate)) {
      return LogicalUnion.create(
          aggregate.getGroupSets().stream()
              .map(set -> AggregateLevels.branch(aggregate, input, set, false))
              .toList(),
          true);
    }
    RexBuilder rexBuilder = aggregate.getCluster().getRexBuilder();
    int keys = aggregate.getGroupCount();
    int right = keys + holistic.size();
    List<RexNode> equal = new ArrayList<>();
    for (RexNode key : Rels.fields(aggregate).subList(0, keys)) {
      RexNode twin = new RexInputRef(right + equal.size(), key.getType());
      equal.add(rexBuilder.makeCall(SqlStdOperatorTable.IS_NOT_DISTINCT_FROM, key, twin));
    }
    RelNode join =
        LogicalJoin.create(
            LogicalAggregate.create(input, List.of(), aggregate.getGroupSet(), null, holistic),
            LogicalAggregate.create(input, List.of(), aggregate.getGroupSet(), null, others),
            List.of(),
            RexUtil.composeConjunction(rexBuilder, equal),
            Set.of(),
            JoinRelType.INNER);
    List<RexNode> joined = Rels.fields(join);
    List<RexNode> fields = new ArrayList<>(joined.subList(0, keys));
    for (AggregateCall call : aggregate.getAggCallList()) {
      fields.add(
          joined.get(
              isHolistic(call)
                  ? keys + holistic.indexOf(call)
                  : right + keys + others.indexOf(call)));
    }
    return Rels.project(join, fields, aggregate.getRowType());
  }

  private static boolean isHolistic(AggregateCall call) {
    return HolisticOperator.of(call.getAggregation(), call.getArgList().size()) != null;
  }

  private static @Nullable RelNode forCopies(RelNode input) {
    boolean varies = Rels.readsRecursion(input) || !RelOptUtil.getVariablesUsed(input).isEmpty();
    if (Rels.isRepeatable(input)) {
      return varies ? input : Copies.of(input, true);
    }
    // Below 0, the number is not that of a WITH query.
    return varies ? null : new LogicalMaterialize(input, -input.getId());
  }
}
