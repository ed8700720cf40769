package org.calcitempc.internal.statement;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.Enumerable;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.operator.Meter;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** What the operators of a {@link OperatorPipeline} share in one execution. */
public final class Binding {

  private final DataContext context;
  private final StatementRun run;
  private final StatementBudget budget;
  private final Settings settings;
  private final List<Enumerable<@Nullable Object[]>> inputs;
  private final Map<Object, Source> shared = new IdentityHashMap<>();

  private final List<MemoryBudget> lasting = new ArrayList<>();

  /** The meter of the operator that is being bound. */
  private Meter meter = new Meter();

  Binding(
      DataContext context, List<Enumerable<@Nullable Object[]>> inputs, StatementBudget budget) {
    this.context = context;
    this.inputs = inputs;
    run = StatementRun.of(context);
    this.budget = budget;
    settings = budget.settings(context);
  }

  public DataContext context() {
    return context;
  }

  public StatementRun run() {
    return run;
  }

  /** Binds an operator, and counts what it does. */
  public Source measure(OperatorLabel label, OperatorPlan operator) {
    Meter outer = meter;
    meter = run.meter(label);
    Source source = meter.measure(operator.bind(this));
    meter = outer;
    return source;
  }

  /** Returns the means of one operator, with its own part of the statement's budget. */
  public Execution execution() {
    return execution(settings, budget.forOperator(context, settings));
  }

  private Execution execution(Settings chosen, MemoryBudget memory) {
    return new Execution(
        chosen.executor(),
        chosen.threads(),
        memory,
        run,
        meter.folder(chosen.options().spillDirectory()));
  }

  /** Returns the means of one join. */
  Execution joinExecution(Settings own) {
    return execution(own, budget.forJoin(context, own));
  }

  /**
   * Takes the budget of rows that outlive their readers. A host does not say when its statement
   * ends, so they count against the budget only until this pipeline does.
   */
  void releaseAtEnd(MemoryBudget memory) {
    lasting.add(memory);
  }

  /** Returns the other processes of the statement's engine, if it has any. */
  public @Nullable Cluster cluster() {
    return context.get(OperatorPipeline.SETTINGS) instanceof Settings settings
        ? settings.cluster(run)
        : null;
  }

  void releaseLasting() {
    lasting.forEach(memory -> memory.release(Long.MAX_VALUE));
  }

  /** Returns some fields of one of the inputs that Calcite computes. */
  public Source rows(int input, List<Integer> fields, List<Representation> representations) {
    return new RowSource(run.guard(inputs.get(input)), fields, representations);
  }

  /** Returns the one source that a key stands for in this execution, making it if there is none. */
  public Source once(Object key, Supplier<Source> maker) {
    Source source = shared.get(key);
    if (source == null) {
      source = maker.get();
      shared.put(key, source);
    }
    return source;
  }
}
