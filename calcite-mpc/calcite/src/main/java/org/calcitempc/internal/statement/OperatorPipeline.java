package org.calcitempc.internal.statement;

import java.util.List;
import java.util.function.Supplier;
import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.Enumerable;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * A tree of operators on vectors that is ready to run, any number of times. It is a whole
 * statement, or has Calcite's operators above or below it, whose generated code then calls {@link
 * #bind}.
 *
 * @param operators each before its inputs
 * @param stable whether it gives the same rows each time that one execution reads it
 */
public record OperatorPipeline(
    OperatorPlan root,
    List<Representation> fields,
    List<OperatorLabel> operators,
    boolean stable,
    StatementBudget budget) {
  /** The name under which a context may supply {@link Settings}, and with them more threads. */
  public static final String SETTINGS = "mpc.settings";

  /**
   * Returns the rows. Nothing is read until they are enumerated.
   *
   * @param inputs the rows that Calcite computes
   */
  public BatchEnumerable bind(DataContext context, List<Enumerable<@Nullable Object[]>> inputs) {
    Binding binding = new Binding(context, inputs, budget);
    operators.forEach(binding.run()::meter);
    Source source = root.bind(binding);
    Supplier<BatchStream> rows = () -> new Output(source, binding);
    return new BatchEnumerable(
        stable ? new Replay(rows, source.kinds(), binding)::open : rows, fields, binding.run());
  }

  /** Gives no empty batch, and frees whatever the operators hold as soon as it ends or fails. */
  private static final class Output implements BatchStream {
    private final Source source;
    private final Binding binding;
    private volatile @Nullable BatchStream stream;
    private volatile boolean opened;
    private volatile boolean closed;

    Output(Source source, Binding binding) {
      this.source = source;
      this.binding = binding;
    }

    @Override
    public @Nullable Batch next() {
      if (closed) {
        return null;
      }
      boolean more = false;
      try {
        opened = true;
        BatchStream open = stream == null ? source.open() : stream;
        stream = open;
        Batch batch;
        do {
          batch = open.next();
          binding.run().check();
        } while (batch != null && batch.size() == 0);
        more = batch != null;
        return batch;
      } finally {
        if (!more) {
          close();
        }
      }
    }

    @Override
    public void close() {
      closed = true;
      BatchStream open = stream;
      stream = null;
      try {
        if (open != null) {
          open.close();
        }
      } finally {
        if (opened) {
          opened = false;
          binding.releaseLasting();
        }
      }
    }
  }
}
