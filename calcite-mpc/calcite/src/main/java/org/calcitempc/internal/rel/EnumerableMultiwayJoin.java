package org.calcitempc.internal.rel;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.calcitempc.internal.statement.Binding;
import org.calcitempc.internal.statement.JoinPlan;
import org.calcitempc.internal.statement.OperatorPlan;
import org.calcitempc.internal.statement.Settings;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.Top;
import org.jspecify.annotations.Nullable;

/** The operator that runs a multiway join, in rounds over servers. */
public final class EnumerableMultiwayJoin extends MultiwayJoin implements VectorRel {

  /** The only rows that are used, if that is known before the statement runs. */
  private final @Nullable Top top;

  private EnumerableMultiwayJoin(
      RelOptCluster cluster,
      RelTraitSet traits,
      List<RelNode> inputs,
      JoinSpec spec,
      RelDataType rowType,
      Settings settings,
      @Nullable Top top) {
    super(cluster, traits, inputs, spec, rowType, settings);
    this.top = top;
  }

  /**
   * Creates the operator for a join.
   *
   * @param converter makes an input enumerable, unless it is a table that hands over columns
   */
  public static EnumerableMultiwayJoin create(MultiwayJoin join, UnaryOperator<RelNode> converter) {
    List<RelNode> inputs = new ArrayList<>();
    for (RelNode input : join.getInputs()) {
      RelOptTable table = ColumnScan.tableOf(input);
      inputs.add(table == null ? converter.apply(input) : new ColumnScan(join.getCluster(), table));
    }
    return create(join, inputs);
  }

  /** Creates the operator for a join, of inputs that are already chosen. */
  public static EnumerableMultiwayJoin create(MultiwayJoin join, List<RelNode> inputs) {
    RelOptCluster cluster = join.getCluster();
    return new EnumerableMultiwayJoin(
        cluster,
        cluster.traitSetOf(EnumerableConvention.INSTANCE),
        inputs,
        join.spec,
        join.getRowType(),
        join.settings,
        null);
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new EnumerableMultiwayJoin(
        getCluster(), traits, inputs, spec, getRowType(), settings, top);
  }

  /** Returns the same join, of which only some first rows are used. */
  public RelNode keeping(Top first) {
    return new EnumerableMultiwayJoin(
        getCluster(), getTraitSet(), getInputs(), spec, getRowType(), settings, first);
  }

  @Nullable Top top() {
    return top;
  }

  @Override
  public String label() {
    List<JoinSpec.AtomSpec> atoms = spec.atoms();
    return (atoms.size() == 1 ? "Aggregate of " : "Join of ")
        + atoms.stream().map(JoinSpec.AtomSpec::name).collect(Collectors.joining(", "));
  }

  @Override
  public boolean holdsRows() {
    return true;
  }

  @Override
  public OperatorPlan implement(VectorImplementor implementor) {
    implementor.budget().adopt(settings);
    JoinPlan plan = JoinCompiler.compile(this, implementor.conformance());
    Function<Binding, List<Source>> inputs = inputsOf(plan, implementor);
    return binding -> plan.source(binding, inputs.apply(binding));
  }

  Function<Binding, List<Source>> inputsOf(JoinPlan plan, VectorImplementor implementor) {
    List<OperatorPlan> inputs =
        plan.reads().stream()
            .map(read -> implementor.visit(getInput(read.input()), read.fields()))
            .toList();
    return binding -> inputs.stream().map(input -> input.bind(binding)).toList();
  }
}
