package org.calcitempc.internal.physical;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexUtil;
import org.calcitempc.internal.operator.Window;
import org.calcitempc.internal.operator.WindowFunction;
import org.calcitempc.internal.rel.VectorImplementor;
import org.calcitempc.internal.statement.OperatorPlan;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.SortKey;

/** Adds a field for each of some window functions that share their partitions and their order. */
final class VectorWindow extends VectorNode {
  private final List<Integer> partition;
  private final List<SortKey> order;
  private final List<WindowFunction> functions;

  /** The functions as they were written, which read the fields of an earlier node. */
  private final List<RexOver> calls;

  VectorWindow(
      RelNode input,
      List<Integer> partition,
      List<SortKey> order,
      List<WindowFunction> functions,
      List<RexOver> calls) {
    super(
        List.of(input),
        RexUtil.createStructType(
            input.getCluster().getTypeFactory(),
            Stream.concat(VectorCalc.fieldsOf(input).stream(), calls.stream()).toList()));
    this.partition = partition;
    this.order = order;
    this.functions = functions;
    this.calls = calls;
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new VectorWindow(sole(inputs), partition, order, functions, calls);
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer).item("calls", calls);
  }

  @Override
  public String label() {
    return calls.stream()
        .map(call -> WindowCalls.nameOf(call.getAggOperator()))
        .distinct()
        .collect(Collectors.joining(", ", "Window ", ""));
  }

  @Override
  public boolean holdsRows() {
    return true;
  }

  @Override
  public OperatorPlan implement(VectorImplementor implementor) {
    OperatorPlan input = implementor.visit(getInput(0));
    List<Column.Kind> kinds = kinds();
    return binding ->
        new Window(input.bind(binding), partition, order, functions, kinds, binding.execution());
  }
}
