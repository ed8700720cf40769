package org.calcitempc.internal.statement;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.Enumerable;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** What the operators of a {@link OperatorPipeline} share in one execution. */
public final class Binding {
  /** What the operators may hold even while joins have all of the shared budget. */
  private static final long ALLOWANCE = 16 << 20;

  private final DataContext context;
  private final StatementRun run;
  private final Execution execution;
  private final List<Enumerable<@Nullable Object[]>> inputs;
  private final Map<Object, Source> shared = new IdentityHashMap<>();

  Binding(DataContext context, List<Enumerable<@Nullable Object[]>> inputs) {
    this.context = context;
    this.inputs = inputs;
    run = StatementRun.of(context);
    // These operators cannot spill, so it is the heap that limits them and not 'memory'.
    MemoryBudget memory = MemoryBudget.SHARED.child(ALLOWANCE);
    execution =
        context.get(OperatorPipeline.SETTINGS) instanceof Settings settings
            ? new Execution(settings.executor(), settings.threads(), memory, run)
            : Execution.inline().withMemory(memory).withCancellation(run);
  }

  public DataContext context() {
    return context;
  }

  public StatementRun run() {
    return run;
  }

  public Execution execution() {
    return execution;
  }

  /** Returns the other processes of the statement's engine, if it has any. */
  public @Nullable Cluster cluster() {
    return context.get(OperatorPipeline.SETTINGS) instanceof Settings settings
        ? settings.cluster(run)
        : null;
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
