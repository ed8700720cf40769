package org.calcitempc.internal.operator;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.AbstractEnumerable;
import org.apache.calcite.linq4j.DelegatingEnumerator;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Enumerator;
import org.calcitempc.internal.exec.Cancellation;
import org.calcitempc.internal.exec.MpcException;
import org.calcitempc.internal.run.JoinReport;

/** One execution of a statement: whether it must stop, and the joins that it has run. */
public final class StatementRun implements Cancellation {
  /** The name under which a {@link DataContext} may supply the run. */
  public static final String NAME = "mpc.statementRun";

  private final AtomicBoolean cancelled;
  private final long timeoutMillis;
  private final long start = System.nanoTime();
  private final Map<JoinPlan, Supplier<JoinReport>> joins = new LinkedHashMap<>();

  /** Starts the clock of the context's timeout. */
  public StatementRun(DataContext context) {
    AtomicBoolean flag = DataContext.Variable.CANCEL_FLAG.get(context);
    Long timeout = DataContext.Variable.TIMEOUT.get(context);
    this.cancelled = flag == null ? new AtomicBoolean() : flag;
    this.timeoutMillis = timeout == null ? 0 : timeout;
  }

  /** Returns the context's run; a host other than our driver gets one for each join. */
  public static StatementRun of(DataContext context) {
    return context.get(NAME) instanceof StatementRun run ? run : new StatementRun(context);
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

  synchronized void record(JoinPlan join, Supplier<JoinReport> report) {
    joins.put(join, report);
  }

  /** Returns the same rows, read only for as long as the statement may go on. */
  public <T> Enumerable<T> guard(Enumerable<T> rows) {
    return new AbstractEnumerable<>() {
      @Override
      public Enumerator<T> enumerator() {
        return new DelegatingEnumerator<>(rows.enumerator()) {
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
