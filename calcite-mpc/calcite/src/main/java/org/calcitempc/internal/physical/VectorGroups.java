package org.calcitempc.internal.physical;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.calcitempc.internal.operator.HolisticCall;
import org.calcitempc.internal.operator.SortedGroups;
import org.calcitempc.internal.rel.VectorImplementor;
import org.calcitempc.internal.statement.OperatorPlan;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.SortKey;
import org.jspecify.annotations.Nullable;

/** A GROUP BY whose aggregates are all holistic. The keys are the first fields of its input. */
final class VectorGroups extends VectorNode {
  private final int keys;
  private final List<HolisticCall> calls;

  /** The calls as they were written, which read the fields of an earlier node. */
  private final List<AggregateCall> written;

  private VectorGroups(
      RelNode input,
      int keys,
      List<HolisticCall> calls,
      List<AggregateCall> written,
      RelDataType type) {
    super(List.of(input), type);
    this.keys = keys;
    this.calls = calls;
    this.written = written;
  }

  /** Returns the plan of an aggregate, or null if it is not one that this node runs. */
  static @Nullable RelNode of(Aggregate aggregate, RelNode input) {
    if (!Aggregate.isSimple(aggregate) || aggregate.getAggCallList().isEmpty()) {
      return null;
    }
    List<RexNode> fields = VectorCalc.fieldsOf(input);
    WindowCalls columns = new WindowCalls(aggregate.getCluster().getRexBuilder());
    for (int key : aggregate.getGroupSet()) {
      if (!Fields.isComparable(fields.get(key).getType())) {
        return null;
      }
      columns.column(fields.get(key));
    }
    List<HolisticCall> calls = new ArrayList<>();
    for (AggregateCall call : aggregate.getAggCallList()) {
      List<SortKey> order =
          VectorSort.keys(call.collation).stream()
              .map(
                  key ->
                      new SortKey(
                          columns.column(fields.get(key.column())),
                          key.descending(),
                          key.nullsFirst()))
              .toList();
      HolisticCall own =
          columns.holistic(
              call.getAggregation(),
              call.getArgList().stream().map(fields::get).toList(),
              order,
              call.hasFilter() ? fields.get(call.filterArg) : null,
              call.isDistinct());
      if (own == null || call.distinctKeys != null) {
        return null;
      }
      calls.add(own);
    }
    return new VectorGroups(
        VectorCalc.project(input, columns.columns()),
        aggregate.getGroupCount(),
        calls,
        aggregate.getAggCallList(),
        aggregate.getRowType());
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new VectorGroups(sole(inputs), keys, calls, written, getRowType());
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer).item("keys", keys).item("calls", written);
  }

  @Override
  public boolean holdsRows() {
    return true;
  }

  @Override
  public String label() {
    return written.stream()
        .map(call -> WindowCalls.nameOf(call.getAggregation()))
        .distinct()
        .collect(Collectors.joining(", ", "Sorted groups ", ""));
  }

  @Override
  public OperatorPlan implement(VectorImplementor implementor) {
    OperatorPlan input = implementor.visit(getInput(0));
    List<Column.Kind> kinds = kinds();
    return binding ->
        new SortedGroups(input.bind(binding), keys, calls, kinds, binding.execution());
  }
}
