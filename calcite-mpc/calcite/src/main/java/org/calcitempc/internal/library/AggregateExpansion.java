package org.calcitempc.internal.library;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.rex.RexWindow;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.calcitempc.internal.library.DerivedAggregate.Totals;
import org.calcitempc.internal.rel.Rels;

/** Replaces each {@link DerivedAggregate} of a plan, in groups and in windows, by its formula. */
public final class AggregateExpansion extends RexShuttle {
  private final Calls calls;

  private AggregateExpansion(RexBuilder rexBuilder) {
    this.calls = new Calls(rexBuilder);
  }

  public static RelNode apply(RelNode root) {
    return new AggregateExpansion(root.getCluster().getRexBuilder()).expand(root);
  }

  private RelNode expand(RelNode rel) {
    RelNode node = Rels.mapInputs(rel, this::expand).accept(this);
    return node instanceof Aggregate aggregate
            && aggregate.getAggCallList().stream()
                .anyMatch(call -> call.getAggregation() instanceof DerivedAggregate)
        ? expandCalls(aggregate)
        : node;
  }

  private RelNode expandCalls(Aggregate aggregate) {
    List<RexNode> arguments = new ArrayList<>(Rels.fields(aggregate.getInput()));
    List<AggregateCall> parts = new ArrayList<>();
    int keys = aggregate.getGroupCount();
    Function<AggregateCall, RexNode> result =
        part -> new RexInputRef(keys + position(parts, part), part.getType());
    List<RexNode> fields = new ArrayList<>(Rels.fields(aggregate).subList(0, keys));
    for (AggregateCall call : aggregate.getAggCallList()) {
      if (!(call.getAggregation() instanceof DerivedAggregate derived)) {
        fields.add(result.apply(call));
        continue;
      }
      Totals totals =
          new Totals(
              calls,
              call.isDistinct(),
              (function, values) -> {
                RelDataType type =
                    typeOf(function, values, aggregate.hasEmptyGroup(), call.hasFilter());
                List<Integer> positions =
                    values.stream().map(value -> position(arguments, value)).toList();
                return result.apply(
                    AggregateCall.create(
                        call.getParserPosition(),
                        function,
                        call.isDistinct(),
                        false,
                        false,
                        List.of(),
                        positions,
                        call.filterArg,
                        call.distinctKeys,
                        RelCollations.EMPTY,
                        type,
                        null));
              });
      fields.add(derived.expand(totals, call.getArgList().stream().map(arguments::get).toList()));
    }
    RelNode groups =
        aggregate.copy(
            aggregate.getTraitSet(),
            Rels.project(aggregate.getInput(), arguments),
            aggregate.getGroupSet(),
            aggregate.getGroupSets(),
            parts);
    return Rels.project(groups, fields, aggregate.getRowType());
  }

  private RelDataType typeOf(
      SqlAggFunction function, List<RexNode> values, boolean mayBeEmpty, boolean filtered) {
    return function.inferReturnType(
        new Aggregate.AggCallBinding(
            calls.types(), function, List.of(), RexUtil.types(values), mayBeEmpty, filtered));
  }

  private static <T> int position(List<T> list, T item) {
    if (!list.contains(item)) {
      list.add(item);
    }
    return list.indexOf(item);
  }

  @Override
  public RexNode visitOver(RexOver original) {
    RexNode node = super.visitOver(original);
    if (!(node instanceof RexOver over
        && over.getAggOperator() instanceof DerivedAggregate derived)) {
      return node;
    }
    RexWindow window = over.getWindow();
    Totals totals =
        new Totals(
            calls,
            over.isDistinct(),
            (function, values) -> {
              RelDataType type = typeOf(function, values, true, false);
              return calls
                  .rexBuilder()
                  .makeOver(
                      over.getParserPosition(),
                      type,
                      function,
                      values,
                      window.partitionKeys,
                      window.orderKeys,
                      window.getLowerBound(),
                      window.getUpperBound(),
                      window.getExclude(),
                      window.isRows(),
                      /* allowPartial= */ true,
                      /* nullWhenCountZero= */ function.getKind() == SqlKind.SUM,
                      over.isDistinct(),
                      /* ignoreNulls= */ false);
            });
    return Rels.withType(
        calls.rexBuilder(), derived.expand(totals, over.getOperands()), over.getType());
  }

  @Override
  public RexNode visitSubQuery(RexSubQuery subQuery) {
    RexSubQuery visited = (RexSubQuery) super.visitSubQuery(subQuery);
    RelNode rel = expand(visited.rel);
    return rel == visited.rel ? visited : visited.clone(rel);
  }
}
