package org.calcitempc.internal.rules;

import com.google.common.collect.Sets;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.RepeatUnion;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.TableSpool;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalAsofJoin;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.mapping.Mapping;
import org.apache.calcite.util.mapping.Mappings;
import org.calcitempc.Strategy;
import org.calcitempc.internal.rel.LogicalMaterialize;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.rewrite.AggregateCalls;
import org.calcitempc.internal.rewrite.AggregateLevels;
import org.calcitempc.internal.rewrite.AsofJoins;
import org.calcitempc.internal.rewrite.FilterPushdown;
import org.calcitempc.internal.rewrite.Holistics;
import org.calcitempc.internal.rewrite.OuterJoins;
import org.calcitempc.internal.rewrite.SetOperations;
import org.calcitempc.internal.rewrite.UnionsOfJoins;
import org.calcitempc.internal.rex.KeyTypes;
import org.calcitempc.internal.statement.Settings;
import org.jspecify.annotations.Nullable;

/**
 * Replaces the regions of a plan with multiway joins. Under our own operators that is every join
 * and aggregate that can be one. For a host it is the inner joins and semijoins that are worth it.
 */
public final class Recognizer {
  private final Settings settings;
  private final boolean ownOperators;

  /** The nodes of regions that are left to Calcite whole, so that it may order all their joins. */
  private final Set<RelNode> declined = Sets.newIdentityHashSet();

  /** What became of nodes that stand in two places, and of those that are results already. */
  private final Map<RelNode, RelNode> done = new IdentityHashMap<>();

  public Recognizer(Settings settings, boolean ownOperators) {
    this.settings = settings;
    this.ownOperators = ownOperators;
  }

  /** Rewrites a tree from the top down, so that each region is as large as it can be. */
  public RelNode rewriteAll(RelNode rel) {
    RelNode known = done.get(rel);
    if (known != null) {
      return known;
    }
    if (rel instanceof LogicalMaterialize) {
      RelNode rewritten = Rels.mapInputs(rel, this::rewriteAll);
      done.put(rel, rewritten);
      return rewritten;
    }
    if (ownOperators && rel instanceof RepeatUnion union && !union.all) {
      return Rels.mapInputs(withDistinctSteps(union), this::rewriteAll);
    }
    if (!declined.contains(rel)) {
      RelNode rewritten = rewrite(rel, this::rewriteAll);
      if (rewritten != null) {
        return rewritten;
      }
      RelNode simpler = ownOperators && !declined.contains(rel) ? simplify(rel) : null;
      if (simpler != null) {
        return rewriteAll(simpler);
      }
    }
    return Rels.mapInputs(rel, this::rewriteAll);
  }

  /** A recursion drops duplicates anyway, and a step's join drops its own without listing them. */
  private static RelNode withDistinctSteps(RepeatUnion union) {
    RelNode spool = union.getIterativeRel();
    if (!(spool instanceof TableSpool)
        || !(Rels.bottomOf(spool.getInput(0)) instanceof LogicalJoin)
        || !spool.getRowType().getFieldList().stream()
            .allMatch(f -> KeyTypes.isComparable(f.getType()))) {
      return union;
    }
    ImmutableBitSet all = ImmutableBitSet.range(spool.getRowType().getFieldCount());
    RelNode step = LogicalAggregate.create(spool.getInput(0), List.of(), all, null, List.of());
    return union.copy(
        union.getTraitSet(),
        List.of(union.getSeedRel(), spool.copy(spool.getTraitSet(), List.of(step))));
  }

  /** Returns a plan that is closer to what joins can run, or null. */
  private @Nullable RelNode simplify(RelNode rel) {
    if (rel instanceof LogicalFilter filter) {
      return FilterPushdown.apply(filter);
    }
    if (!(rel instanceof Join || rel instanceof SetOp) || JoinChoice.isForSource(rel)) {
      return null;
    }
    if (rel instanceof LogicalJoin join) {
      return OuterJoins.isCompound(join) ? OuterJoins.expand(join) : null;
    }
    if (rel instanceof LogicalAsofJoin join) {
      return AsofJoins.expand(join);
    }
    return rel instanceof SetOp setOp ? SetOperations.expand(setOp) : null;
  }

  /** Returns a plan for the region that has the given root, or null to leave the root as it is. */
  @Nullable RelNode rewrite(RelNode root, UnaryOperator<RelNode> onInput) {
    if (settings.strategy() == Strategy.OFF) {
      return null;
    }
    if (root instanceof LogicalAggregate aggregate) {
      return aggregate(aggregate, onInput);
    }
    Region region = join(root, ImmutableBitSet.range(root.getRowType().getFieldCount()));
    return region != null && takes(region, false)
        ? rows(region, region.fields(), root.getRowType(), onInput)
        : null;
  }

  private RelNode rows(
      Region region, List<RexNode> fields, RelDataType rowType, UnaryOperator<RelNode> onInput) {
    List<RelNode> parts =
        branches(region).stream()
            .map(branch -> builder(branch, onInput).rows(fields, rowType))
            .toList();
    return parts.size() == 1 ? parts.get(0) : LogicalUnion.create(parts, true);
  }

  private List<Region> branches(Region region) {
    return ownOperators ? Branches.of(region) : List.of(region);
  }

  private Region flatten(RelNode root, ImmutableBitSet needed) {
    return Flattener.flatten(
        root, needed, new Flattener.Reach(ownOperators, settings.strategy() == Strategy.AUTO));
  }

  /** Returns the region with the given root, or null if it has no join. */
  private @Nullable Region join(RelNode root, ImmutableBitSet needed) {
    Region region = Rels.bottomOf(root) instanceof LogicalJoin ? flatten(root, needed) : null;
    return region == null || region.leaves().size() < 2 ? null : region;
  }

  private boolean takes(Region region, boolean aggregated) {
    boolean takes = JoinChoice.takes(region, aggregated, settings, ownOperators);
    if (!takes) {
      declined.addAll(region.interior());
    }
    return takes;
  }

  private JoinBuilder builder(Region region, UnaryOperator<RelNode> onInput) {
    return new JoinBuilder(region, settings, ownOperators, onInput);
  }

  private @Nullable RelNode aggregate(Aggregate aggregate, UnaryOperator<RelNode> onInput) {
    RelNode rewritten = null;
    if (AggregateCalls.isBasic(aggregate)) {
      rewritten = basic(aggregate, onInput);
    } else if (AggregateCalls.isReducible(aggregate)) {
      RelNode reduced =
          ownOperators && !JoinChoice.isForSource(aggregate)
              ? AggregateLevels.reduce(aggregate)
              : null;
      rewritten =
          reduced != null
              ? onInput.apply(reduced)
              : AggregateLevels.overLower(aggregate, lower -> basic(lower, onInput));
    } else if (ownOperators) {
      RelNode apart = Holistics.separate(aggregate, JoinChoice.isForSource(aggregate));
      rewritten = apart == null ? null : onInput.apply(apart);
    }
    return rewritten != null || declined.contains(aggregate.getInput())
        ? rewritten
        : aboveRows(aggregate, onInput);
  }

  private @Nullable RelNode basic(Aggregate aggregate, UnaryOperator<RelNode> onInput) {
    RelNode input = aggregate.getInput();
    ImmutableBitSet needed = ImmutableBitSet.of(RelOptUtil.getAllFields(aggregate));
    Region region = ownOperators ? flatten(input, needed) : join(input, needed);
    AggregatePushdown pushdown = region == null ? null : AggregatePushdown.of(aggregate, region);
    if (pushdown == null && ownOperators) {
      region = Region.of(input);
      pushdown = AggregatePushdown.of(aggregate, region);
    }
    if (region == null
        || pushdown == null
        || (region.leaves().size() == 1
            ? JoinChoice.isForSource(aggregate)
            : !takes(region, true))) {
      return null;
    }
    return inParts(aggregate, region, pushdown, onInput);
  }

  /** Aggregates each branch of a region by itself, so that none lists its rows. */
  private RelNode inParts(
      Aggregate aggregate,
      Region region,
      AggregatePushdown pushdown,
      UnaryOperator<RelNode> onInput) {
    Function<Region, RelNode> join =
        branch -> {
          RelNode rel =
              builder(branch, onInput)
                  .join(pushdown.projects(), pushdown.aggregation(), aggregate.getRowType());
          done.put(rel, rel);
          return rel;
        };
    List<Region> branches = branches(region);
    RelNode merged = null;
    if (branches.size() > 1) {
      merged = AggregateLevels.ofParts(aggregate, () -> branches.stream().map(join).toList());
    } else if (region.leaves().size() == 1) {
      merged = UnionsOfJoins.aggregate(aggregate);
    }
    return merged == null ? join.apply(region) : onInput.apply(merged);
  }

  /** Leaves an aggregate to Calcite, over just the fields that it reads. */
  private @Nullable RelNode aboveRows(Aggregate aggregate, UnaryOperator<RelNode> onInput) {
    ImmutableBitSet needed = ImmutableBitSet.of(RelOptUtil.getAllFields(aggregate));
    Region region = join(aggregate.getInput(), needed);
    if (region == null || !takes(region, false)) {
      return null;
    }
    RelDataType inputType = aggregate.getInput().getRowType();
    Mapping narrow = Mappings.target(needed.asList(), inputType.getFieldCount());
    RelNode rows =
        rows(
            region,
            needed.asList().stream().map(region.fields()::get).toList(),
            aggregate
                .getCluster()
                .getTypeFactory()
                .createStructType(
                    needed.asList().stream().map(inputType.getFieldList()::get).toList()),
            onInput);
    return aggregate.copy(
        aggregate.getTraitSet(),
        // Calcite cannot trim a projection of no fields, and COUNT(*) needs none.
        needed.isEmpty() && rows instanceof Project project ? project.getInput() : rows,
        aggregate.getGroupSet().permute(narrow),
        aggregate.getGroupSets().stream().map(set -> set.permute(narrow)).toList(),
        aggregate.getAggCallList().stream().map(call -> call.transform(narrow)).toList());
  }
}
