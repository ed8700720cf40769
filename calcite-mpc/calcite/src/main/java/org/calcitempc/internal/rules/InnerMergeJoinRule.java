package org.calcitempc.internal.rules;

import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRules;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.convert.ConverterRule;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.jspecify.annotations.Nullable;

/**
 * Calcite's merge join, except for outer joins. Their rows pass for sorted on the right key too,
 * though unmatched rows have NULL there, and a merge join above them then misses matches.
 */
final class InnerMergeJoinRule extends ConverterRule {
  static final ConverterRule STOCK = (ConverterRule) EnumerableRules.ENUMERABLE_MERGE_JOIN_RULE;

  static final InnerMergeJoinRule INSTANCE =
      Config.INSTANCE
          .withConversion(
              LogicalJoin.class,
              join -> !join.getJoinType().isOuterJoin(),
              Convention.NONE,
              EnumerableConvention.INSTANCE,
              "InnerMergeJoinRule")
          .withRuleFactory(InnerMergeJoinRule::new)
          .toRule(InnerMergeJoinRule.class);

  private InnerMergeJoinRule(Config config) {
    super(config);
  }

  @Override
  public @Nullable RelNode convert(RelNode rel) {
    return STOCK.convert(rel);
  }
}
