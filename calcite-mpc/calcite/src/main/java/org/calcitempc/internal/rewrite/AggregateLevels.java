package org.calcitempc.internal.rewrite;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.calcitempc.internal.rel.CheckedSum;
import org.calcitempc.internal.rel.Rels;
import org.jspecify.annotations.Nullable;

/**
 * Makes an aggregate out of {@linkplain AggregateCalls#isBasic basic} ones. A lower level groups by
 * every column that a grouping set or a DISTINCT call needs, and an upper level merges its groups.
 *
 * <pre>
 * Aggregate(k; COUNT(DISTINCT x), COUNT(*))  =&gt;  Aggregate(k; COUNT(x), $SUM0(n))
 *                                                  Aggregate(k, x; COUNT(*) AS n)
 * </pre>
 */
public final class AggregateLevels {
  /** Past this, a branch for each grouping set costs more to plan than it can save. */
  private static final int MAX_SETS = 128;

  private AggregateLevels() {}

  /**
   * Returns a plan of simpler aggregates for one that is reducible but not basic, or null if that
   * would read an input twice that must be read once.
   */
  public static @Nullable RelNode reduce(Aggregate aggregate) {
    List<AggregateCall> calls = aggregate.getAggCallList();
    boolean hasSets =
        !Aggregate.isSimple(aggregate) || calls.stream().anyMatch(AggregateCalls::isGrouping);
    List<ValueList> values =
        calls.stream().filter(AggregateCalls::needsValues).map(ValueList::of).distinct().toList();
    if (!hasSets && values.size() > 1) {
      return byValues(aggregate, values);
    }
    if (calls.stream().anyMatch(Moments::isMoment)) {
      return Moments.expand(aggregate);
    }
    Aggregate upper = split(aggregate);
    RelNode rel = hasSets ? bySets(upper) : upper;
    return rel == null ? null : Rels.project(rel, Rels.fields(rel), aggregate.getRowType());
  }

  /**
   * Returns two levels for an aggregate that is reducible but not basic, of which Calcite runs the
   * upper one; or null if {@code onLower} gives no plan for the lower one.
   */
  public static @Nullable RelNode overLower(
      Aggregate aggregate, Function<Aggregate, @Nullable RelNode> onLower) {
    List<AggregateCall> calls = aggregate.getAggCallList();
    if (calls.stream().anyMatch(Moments::isMoment)) {
      Project project = Moments.expand(aggregate);
      Aggregate sums = (Aggregate) project.getInput();
      RelNode rel = AggregateCalls.isBasic(sums) ? onLower.apply(sums) : overLower(sums, onLower);
      return rel == null ? null : project.copy(project.getTraitSet(), List.of(rel));
    }
    Aggregate upper = split(aggregate);
    RelNode lower = onLower.apply((Aggregate) upper.getInput());
    if (lower == null) {
      return null;
    }
    List<AggregateCall> checked = new ArrayList<>();
    for (AggregateCall call : upper.getAggCallList()) {
      checked.add(
          AggregateCalls.needsValues(calls.get(checked.size()))
              ? call
              : AggregateCalls.create(
                  CheckedSum.replacing(call.getAggregation(), call.getType()),
                  false,
                  call.getArgList(),
                  -1,
                  lower,
                  upper.hasEmptyGroup()));
    }
    RelNode rel =
        upper.copy(upper.getTraitSet(), lower, upper.getGroupSet(), upper.getGroupSets(), checked);
    return Rels.project(rel, Rels.fields(rel), aggregate.getRowType());
  }

  /**
   * Returns a basic aggregate as the merger of its results on the parts of its input, or a plan
   * that is closer to that; or null if its results cannot be merged.
   *
   * @param parts gives the aggregate's result on each part
   */
  public static @Nullable RelNode ofParts(Aggregate aggregate, Supplier<List<RelNode>> parts) {
    if (aggregate.getAggCallList().stream()
        .anyMatch(call -> AggregateCalls.kind(call) == SqlKind.SINGLE_VALUE)) {
      return null;
    }
    if (aggregate.getAggCallList().stream().anyMatch(Moments::isMoment)) {
      return Moments.expand(aggregate);
    }
    RelNode union = LogicalUnion.create(parts.get(), true);
    int keys = aggregate.getGroupCount();
    List<AggregateCall> calls = new ArrayList<>();
    for (AggregateCall call : aggregate.getAggCallList()) {
      calls.add(merging(call, keys + calls.size(), union, keys == 0));
    }
    RelNode merged =
        LogicalAggregate.create(union, List.of(), ImmutableBitSet.range(keys), null, calls);
    return Rels.project(merged, Rels.fields(merged), aggregate.getRowType());
  }

  private static AggregateCall merging(
      AggregateCall call, int partial, RelNode input, boolean hasEmptyGroup) {
    SqlAggFunction merge =
        AggregateCalls.kind(call) == SqlKind.COUNT
            ? SqlStdOperatorTable.SUM0
            : call.getAggregation();
    return AggregateCalls.create(merge, false, List.of(partial), -1, input, hasEmptyGroup);
  }

  /** What a DISTINCT call takes the distinct values of. */
  private record ValueList(ImmutableBitSet arguments, int filter) {
    static ValueList of(AggregateCall call) {
      return new ValueList(ImmutableBitSet.of(call.getArgList()), call.filterArg);
    }
  }

  /** Returns the upper level, whose input is the lower one. */
  private static Aggregate split(Aggregate aggregate) {
    ImmutableBitSet keys =
        aggregate.getAggCallList().stream()
            .filter(AggregateCalls::needsValues)
            .map(AggregateCalls::fieldsOf)
            .reduce(aggregate.getGroupSet(), ImmutableBitSet::union);
    RelNode input = aggregate.getInput();
    List<AggregateCall> partials =
        aggregate.getAggCallList().stream()
            .filter(AggregateLevels::isMerged)
            .map(
                call ->
                    again(call, false, call.getArgList(), call.filterArg, input, keys.isEmpty()))
            .toList();
    RelNode lower = LogicalAggregate.create(input, List.of(), keys, null, partials);
    boolean hasEmptyGroup = aggregate.hasEmptyGroup();
    List<AggregateCall> calls = new ArrayList<>();
    int partial = keys.cardinality();
    for (AggregateCall call : aggregate.getAggCallList()) {
      if (isMerged(call)) {
        calls.add(merging(call, partial++, lower, hasEmptyGroup));
      } else {
        // DISTINCT has no work left if the lower level has grouped by just what this call reads.
        boolean unique =
            Aggregate.isSimple(aggregate)
                && keys.equals(aggregate.getGroupSet().union(AggregateCalls.fieldsOf(call)));
        List<Integer> arguments = call.getArgList().stream().map(keys::indexOf).toList();
        int filter = call.hasFilter() ? keys.indexOf(call.filterArg) : -1;
        calls.add(
            again(call, call.isDistinct() && !unique, arguments, filter, lower, hasEmptyGroup));
      }
    }
    UnaryOperator<ImmutableBitSet> inLower =
        set -> ImmutableBitSet.of(set.asList().stream().map(keys::indexOf).toList());
    return LogicalAggregate.create(
        lower,
        List.of(),
        inLower.apply(aggregate.getGroupSet()),
        aggregate.getGroupSets().stream().map(inLower).toList(),
        calls);
  }

  private static boolean isMerged(AggregateCall call) {
    return !AggregateCalls.needsValues(call) && !AggregateCalls.isGrouping(call);
  }

  private static AggregateCall again(
      AggregateCall call,
      boolean distinct,
      List<Integer> arguments,
      int filter,
      RelNode input,
      boolean hasEmptyGroup) {
    return AggregateCalls.create(
        call.getAggregation(), distinct, arguments, filter, input, hasEmptyGroup);
  }

  /**
   * Returns the union of an upper level's grouping sets, over a lower one that is computed once.
   */
  private static @Nullable RelNode bySets(Aggregate upper) {
    List<ImmutableBitSet> sets = upper.getGroupSets();
    RelNode lower = sets.size() == 1 ? upper.getInput() : Copies.of(upper.getInput(), false);
    if (lower == null || sets.size() > MAX_SETS) {
      return null;
    }
    int finest = ((Aggregate) upper.getInput()).getGroupCount();
    List<RelNode> branches =
        sets.stream().map(set -> branch(upper, lower, set, set.cardinality() == finest)).toList();
    return branches.size() == 1 ? branches.get(0) : LogicalUnion.create(branches, true);
  }

  /**
   * Returns the rows of one grouping set.
   *
   * @param grouped whether the lower level has the same groups
   */
  static RelNode branch(Aggregate upper, RelNode lower, ImmutableBitSet set, boolean grouped) {
    RexBuilder rexBuilder = upper.getCluster().getRexBuilder();
    List<AggregateCall> calls =
        upper.getAggCallList().stream()
            .filter(call -> !AggregateCalls.isGrouping(call))
            .map(c -> c.adaptTo(lower, c.getArgList(), c.filterArg, !set.isEmpty(), set.isEmpty()))
            .toList();
    boolean isLower = grouped && calls.stream().noneMatch(AggregateCall::isDistinct);
    RelNode groups = isLower ? lower : LogicalAggregate.create(lower, List.of(), set, null, calls);
    List<RexNode> own = Rels.fields(groups);
    List<RexNode> fields = new ArrayList<>();
    for (int key : upper.getGroupSet()) {
      RelDataType type = upper.getRowType().getFieldList().get(fields.size()).getType();
      fields.add(set.get(key) ? own.get(set.indexOf(key)) : rexBuilder.makeNullLiteral(type));
    }
    int next = set.cardinality();
    for (AggregateCall call : upper.getAggCallList()) {
      if (AggregateCalls.isGrouping(call)) {
        long bits = 0;
        for (int key : call.getArgList()) {
          bits = bits << 1 | (set.get(key) ? 0 : 1);
        }
        fields.add(rexBuilder.makeExactLiteral(BigDecimal.valueOf(bits), call.getType()));
      } else {
        fields.add(own.get(next++));
      }
    }
    return Rels.project(groups, fields, upper.getRowType());
  }

  /**
   * Aggregates once for each list of DISTINCT arguments, since grouping by all of them at once
   * would list their combinations. Each branch has every group, with NULL for the others' calls.
   */
  private static @Nullable RelNode byValues(Aggregate aggregate, List<ValueList> values) {
    RelNode input = Copies.of(aggregate.getInput(), true);
    if (input == null) {
      return null;
    }
    RexBuilder rexBuilder = aggregate.getCluster().getRexBuilder();
    int keys = aggregate.getGroupCount();
    List<RelNode> branches = new ArrayList<>();
    for (ValueList own : values) {
      Predicate<AggregateCall> computed =
          call -> own.equals(AggregateCalls.needsValues(call) ? ValueList.of(call) : values.get(0));
      RelNode groups =
          LogicalAggregate.create(
              input,
              List.of(),
              aggregate.getGroupSet(),
              null,
              aggregate.getAggCallList().stream().filter(computed).toList());
      List<RexNode> results = Rels.fields(groups);
      List<RexNode> fields = new ArrayList<>(results.subList(0, keys));
      int next = keys;
      for (AggregateCall call : aggregate.getAggCallList()) {
        fields.add(
            computed.test(call) ? results.get(next++) : rexBuilder.makeNullLiteral(call.getType()));
      }
      branches.add(Rels.project(groups, fields));
    }
    RelNode union = LogicalUnion.create(branches, true);
    List<AggregateCall> picks =
        IntStream.range(keys, aggregate.getRowType().getFieldCount())
            .mapToObj(
                field ->
                    AggregateCalls.create(
                        SqlStdOperatorTable.MAX, false, List.of(field), -1, union, keys == 0))
            .toList();
    RelNode merged =
        LogicalAggregate.create(union, List.of(), ImmutableBitSet.range(keys), null, picks);
    return Rels.project(merged, Rels.fields(merged), aggregate.getRowType());
  }
}
