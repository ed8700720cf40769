package org.calcitempc.internal.rel;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.enumerable.EnumerableInterpretable;
import org.apache.calcite.rel.SingleRel;
import org.apache.calcite.runtime.Bindable;
import org.apache.calcite.sql.validate.SqlConformance;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.statement.Binding;
import org.calcitempc.internal.statement.JoinPlan;
import org.calcitempc.internal.statement.OperatorPlan;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** Stands in for a join, to read its inputs and plan it without running it. */
public final class JoinExplanation extends SingleRel implements VectorRel {
  private @Nullable JoinReport report;

  private JoinExplanation(EnumerableMultiwayJoin join) {
    super(join.getCluster(), join.getTraitSet(), join);
  }

  /**
   * Returns a join's plan.
   *
   * @param contexts gives a context that also has some more values
   */
  public static JoinReport of(
      EnumerableMultiwayJoin join,
      SqlConformance conformance,
      Function<Map<String, Object>, DataContext> contexts) {
    JoinExplanation node = new JoinExplanation(join);
    Map<String, Object> values = new HashMap<>(Map.of("_conformance", conformance));
    if (VectorImplementor.isStandalone(node)) {
      VectorImplementor.standalone(node, conformance).bind(contexts.apply(values), List.of());
    } else {
      Bindable<?> code = EnumerableInterpretable.toBindable(values, null, node, Prefer.ARRAY);
      code.bind(contexts.apply(values));
    }
    return requireNonNull(node.report);
  }

  @Override
  public String label() {
    return "Explain";
  }

  @Override
  public boolean holdsRows() {
    return true;
  }

  @Override
  public OperatorPlan implement(VectorImplementor implementor) {
    EnumerableMultiwayJoin join = (EnumerableMultiwayJoin) getInput();
    JoinPlan plan = JoinCompiler.compile(join, implementor.conformance());
    Function<Binding, List<Source>> inputs = join.inputsOf(plan, implementor);
    return binding -> {
      report = plan.explain(binding, inputs.apply(binding), join.top());
      return Source.of(new Batch(List.of(), 0));
    };
  }
}
