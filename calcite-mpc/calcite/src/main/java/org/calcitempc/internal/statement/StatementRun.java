package org.calcitempc.internal.statement;

import com.google.common.collect.MapMaker;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.AbstractEnumerable;
import org.apache.calcite.linq4j.DelegatingEnumerator;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Enumerator;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.operator.Meter;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Lasting;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.Preparation;

/** One execution of a statement: whether it must stop, and what its operators have done. */
public final class StatementRun implements Cancellation {
  /** The name under which a {@link DataContext} may supply the run. */
  public static final String NAME = "mpc.statementRun";

  private final AtomicBoolean cancelled;
  private final long timeoutMillis;
  private final long start = System.nanoTime();
  private final Map<JoinPlan, Supplier<JoinReport>> joins = new LinkedHashMap<>();

  /**
   * What outlives its readers. The collector closes the file of one that it finds unused before.
   */
  private final Set<Lasting> lasting =
      Collections.newSetFromMap(new MapMaker().weakKeys().makeMap());

  private final List<OperatorLabel> operators = new ArrayList<>();
  private final Map<OperatorLabel, Meter> meters = new IdentityHashMap<>();

  /**
   * Starts the clock.
   *
   * @param timeoutMillis 0 for no limit
   */
  public StatementRun(AtomicBoolean cancelled, long timeoutMillis) {
    this.cancelled = cancelled;
    this.timeoutMillis = timeoutMillis;
  }

  /**
   * Returns the context's run, or the one that began with the statement's preparation. A host other
   * than our driver has neither, and gets a new one for each join.
   */
  public static StatementRun of(DataContext context) {
    if (context.get(NAME) instanceof StatementRun run) {
      return run;
    }
    AtomicBoolean flag = DataContext.Variable.CANCEL_FLAG.get(context);
    if (Preparation.cancellation() instanceof StatementRun run && run.cancelled == flag) {
      return run;
    }
    Long timeout = DataContext.Variable.TIMEOUT.get(context);
    return new StatementRun(
        flag == null ? new AtomicBoolean() : flag, timeout == null ? 0 : timeout);
  }

  @Override
  public void check() {
    if (cancelled.get()) {
      throw new Stopped("Statement canceled", false);
    }
    if (timeoutMillis > 0
        && System.nanoTime() - start > TimeUnit.MILLISECONDS.toNanos(timeoutMillis)) {
      throw new Stopped(
          "Statement canceled: its timeout of " + timeoutMillis + " ms has passed", true);
    }
  }

  /** Returns a report for each join, of its latest run if it ran many times. */
  public synchronized List<JoinReport> reports() {
    return joins.values().stream().map(Supplier::get).toList();
  }

  /** Returns the rows and the time of each operator, over all its runs. */
  public synchronized List<OperatorReport> operatorReports() {
    return operators.stream().map(label -> OperatorReport.of(label, meter(label))).toList();
  }

  /** Returns an operator's meter. Operators are reported in the order of their first calls. */
  public synchronized Meter meter(OperatorLabel label) {
    return meters.computeIfAbsent(
        label,
        key -> {
          operators.add(key);
          return new Meter();
        });
  }

  synchronized void record(JoinPlan join, Supplier<JoinReport> report) {
    joins.put(join, report);
  }

  void closeAtEnd(Lasting rows) {
    lasting.add(rows);
  }

  private void end() {
    lasting.forEach(Lasting::close);
    lasting.clear();
  }

  /** Returns the statement's result. Once that fails or is closed, the statement holds nothing. */
  @SuppressWarnings("unchecked") // A pipeline's rows stay what they are.
  public <T> Enumerable<T> result(Supplier<Enumerable<T>> statement) {
    Enumerable<T> rows = orEnd(statement);
    return rows instanceof BatchEnumerable pipeline
        ? (Enumerable<T>) pipeline.followedBy(this::end)
        : guard(rows, this::end);
  }

  /** Calcite's operators may read their inputs as soon as they are bound, or opened. */
  private <T> T orEnd(Supplier<T> start) {
    try {
      return start.get();
    } catch (RuntimeException | Error e) {
      end();
      throw e;
    }
  }

  /** Returns the same rows, read only for as long as the statement may go on. */
  public <T> Enumerable<T> guard(Enumerable<T> rows) {
    return guard(rows, () -> {});
  }

  private <T> Enumerable<T> guard(Enumerable<T> rows, Runnable afterwards) {
    return new AbstractEnumerable<>() {
      @Override
      public Enumerator<T> enumerator() {
        return new DelegatingEnumerator<>(orEnd(rows::enumerator)) {
          private int count;

          @Override
          public boolean moveNext() {
            boolean more = delegate.moveNext();
            // A table that sees the cancel flag just ends, which must not pass for its last row.
            if (!more || (timeoutMillis > 0 && (count++ & 15) == 0) || cancelled.get()) {
              check();
            }
            return more;
          }

          @Override
          public void close() {
            try {
              delegate.close();
            } finally {
              afterwards.run();
            }
          }
        };
      }
    };
  }

  /** The statement was cancelled or ran out of time. */
  public static final class Stopped extends MpcException {
    private static final long serialVersionUID = 1L;

    private final boolean timedOut;

    private Stopped(String message, boolean timedOut) {
      super(message);
      this.timedOut = timedOut;
    }

    public boolean timedOut() {
      return timedOut;
    }
  }
}
