package org.calcitempc.internal.rel;

import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.convert.ConverterRule;

/** Implements a {@link LogicalMultiwayJoin} as an {@link EnumerableMultiwayJoin}. */
public final class EnumerableMultiwayJoinRule extends ConverterRule {
  public static final RelOptRule INSTANCE =
      Config.INSTANCE
          .withConversion(
              LogicalMultiwayJoin.class,
              Convention.NONE,
              EnumerableConvention.INSTANCE,
              "EnumerableMultiwayJoinRule")
          .withRuleFactory(EnumerableMultiwayJoinRule::new)
          .toRule();

  private EnumerableMultiwayJoinRule(Config config) {
    super(config);
  }

  @Override
  public RelNode convert(RelNode rel) {
    return EnumerableMultiwayJoin.create(
        (MultiwayJoin) rel,
        input -> convert(input, input.getTraitSet().replace(EnumerableConvention.INSTANCE)));
  }
}
