package org.calcitempc.internal.engine;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.dataflow.SampledStatistics;
import org.calcitempc.internal.page.Traffic;
import org.calcitempc.internal.plan.strategy.Decision;
import org.calcitempc.internal.plan.strategy.Planner;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.spill.DiskJoin;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Source;

/** Simulates p servers on a few threads: in memory if the join fits there, and else from disk. */
final class ThreadEngine implements Engine {
  static final String NAME = "threads";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public JoinRun start(
      JoinQuery query, List<Source> sources, JoinOptions options, Execution execution) {
    return inMemoryOrElse(
        sources,
        readers -> startInMemory(query, readers, options, execution),
        unread -> startOnDisk(new DiskJoin(query, unread, options, execution), query));
  }

  @Override
  public JoinReport explain(
      JoinQuery query, List<Source> sources, JoinOptions options, Execution execution) {
    return inMemoryOrElse(
        sources,
        readers -> {
          try (MemoryBudget memory = execution.memory().child()) {
            MemoryJoin join = load(query, readers, options, execution.withMemory(memory));
            return join.report(join.plan(Planner::explain)).with(join.methods());
          }
        },
        unread -> {
          try (DiskJoin join = new DiskJoin(query, unread, options, execution)) {
            return report(join, query, join.plan(Planner::explain));
          }
        });
  }

  private static <T> T inMemoryOrElse(
      List<Source> sources,
      Function<List<SourceReader>, T> inMemory,
      Function<List<Source>, T> onDisk) {
    List<SourceReader> readers = sources.stream().map(SourceReader::new).toList();
    try {
      return inMemory.apply(readers);
    } catch (MemoryBudget.Exceeded e) {
      return onDisk.apply(List.copyOf(readers));
    } finally {
      readers.forEach(SourceReader::close);
    }
  }

  private static MemoryJoin load(
      JoinQuery query, List<SourceReader> readers, JoinOptions options, Execution execution) {
    List<Batch> batches = readers.stream().map(reader -> reader.drain(execution)).toList();
    return new MemoryJoin(query, batches, options, execution);
  }

  private static JoinRun startInMemory(
      JoinQuery query, List<SourceReader> readers, JoinOptions options, Execution execution) {
    MemoryBudget memory = execution.memory().child();
    BatchStream output = null;
    try {
      MemoryJoin join = load(query, readers, options, execution.withMemory(memory));
      Decision decision = join.plan(Planner::decide);
      JoinReport planned = join.report(decision);
      output = join.run(decision.plan());
      // Memory can run out up to the first batch, and that must show while the sources are at hand.
      Batch first = output.next();
      JoinReport routed = planned.measured(join.loads(), 0, SpillIo.NONE);
      return new ThreadRun(first, output, () -> routed, memory::close);
    } catch (RuntimeException | Error e) {
      if (output != null) {
        output.close();
      }
      memory.close();
      throw e;
    }
  }

  private static JoinRun startOnDisk(DiskJoin join, JoinQuery query) {
    try {
      Decision decision = join.plan(Planner::decide);
      JoinReport planned = report(join, query, decision);
      BatchStream output = join.run(decision.plan());
      double bound = join.boundBlocks();
      Supplier<List<RoundLoad>> loads = join.loads();
      Supplier<Traffic> traffic = join.traffic();
      return new ThreadRun(
          null,
          output,
          () -> planned.measured(loads.get(), 0, SpillIo.of(traffic.get(), bound)),
          join::close);
    } catch (RuntimeException | Error e) {
      join.close();
      throw e;
    }
  }

  private static JoinReport report(DiskJoin join, JoinQuery query, Decision decision) {
    List<SampledStatistics> atoms = join.statistics();
    return PlanReport.of(
        query, atoms, decision, (x, key) -> SampledStatistics.decode(atoms, x, key));
  }
}
