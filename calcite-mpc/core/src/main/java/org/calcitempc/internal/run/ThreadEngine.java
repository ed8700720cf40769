package org.calcitempc.internal.run;

import java.util.List;
import org.calcitempc.internal.data.Batch;
import org.calcitempc.internal.data.BatchStream;
import org.calcitempc.internal.data.Source;
import org.calcitempc.internal.exec.Execution;
import org.calcitempc.internal.exec.JoinOptions;
import org.calcitempc.internal.exec.MemoryBudget;
import org.calcitempc.internal.exec.MpcException;
import org.calcitempc.internal.plan.Decision;
import org.calcitempc.internal.plan.Planner;
import org.calcitempc.internal.query.JoinQuery;
import org.jspecify.annotations.Nullable;

/** Simulates p servers on a few threads, in memory. */
final class ThreadEngine implements Engine {
  static final String NAME = "threads";

  /** Up to here one server is fastest, because its local join uses every thread anyway. */
  private static final long ONE_SERVER_TUPLES = 8_000_000;

  private static final int SERVERS_PER_THREAD = 4;

  /** Returns p for a join whose options do not give it. */
  static int defaultServers(long tuples, int threads) {
    return tuples <= ONE_SERVER_TUPLES
        ? 1
        : (int) Math.min(JoinOptions.MAX_SERVERS, (long) SERVERS_PER_THREAD * threads);
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public JoinRun start(
      JoinQuery query, List<Source> sources, JoinOptions options, Execution execution) {
    MemoryBudget memory = execution.memory().child();
    try {
      Execution own = execution.withMemory(memory);
      MemoryJoin join = new MemoryJoin(query, SourceReader.drain(sources, own), options, own);
      Decision decision = join.plan(Planner::decide);
      JoinReport planned = join.report(decision);
      BatchStream output = join.run(decision.plan());
      return new Run(output, planned.measured(join.loads(), 0, SpillIo.NONE), memory);
    } catch (RuntimeException | Error e) {
      memory.close();
      throw e;
    }
  }

  @Override
  public JoinReport explain(
      JoinQuery query, List<Source> sources, JoinOptions options, Execution execution) {
    try (MemoryBudget memory = execution.memory().child()) {
      Execution own = execution.withMemory(memory);
      MemoryJoin join = new MemoryJoin(query, SourceReader.drain(sources, own), options, own);
      return join.report(join.plan(Planner::explain));
    }
  }

  /** The output of a join, which lets go of the join's data as soon as it ends. */
  private static final class Run implements JoinRun {
    private final JoinReport routed;
    private final MemoryBudget memory;
    private volatile @Nullable BatchStream output;
    private volatile long rows;
    private boolean ended;

    Run(BatchStream output, JoinReport routed, MemoryBudget memory) {
      this.output = output;
      this.routed = routed;
      this.memory = memory;
    }

    @Override
    public @Nullable Batch next() {
      if (ended) {
        return null;
      }
      BatchStream open = output;
      if (open == null) {
        throw new MpcException("The join was closed");
      }
      Batch batch = open.next();
      if (batch == null) {
        ended = true;
        close();
      } else {
        rows += batch.size();
      }
      return batch;
    }

    @Override
    public void close() {
      BatchStream open = output;
      output = null;
      try (memory) {
        if (open != null) {
          open.close();
        }
      }
    }

    @Override
    public JoinReport report() {
      return routed.measured(routed.loads(), rows, SpillIo.NONE);
    }
  }
}
