package org.calcitempc.internal.spill;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Iterators;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.calcitempc.internal.bounds.AgmBound;
import org.calcitempc.internal.dataflow.Dataflow;
import org.calcitempc.internal.dataflow.Exchange;
import org.calcitempc.internal.dataflow.LoadCounter;
import org.calcitempc.internal.dataflow.Partials;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.dataflow.SampledStatistics;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.page.SpillFile;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.page.Traffic;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.plan.strategy.Decision;
import org.calcitempc.internal.plan.strategy.Planner;
import org.calcitempc.internal.query.Hypergraph;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Source;

/** A join that runs from disk. It holds a file and a part of the budget until it is closed. */
public final class DiskJoin implements AutoCloseable {
  /** A local join on several threads keeps a queue of results, which needs this much room. */
  private static final long PARALLEL_SERVER_BYTES = 8 << 20;

  private final StoredJoin join;
  private final JoinOptions options;

  private final MemoryBudget memory;
  private final Workspace space;

  private final List<SampledStatistics> statistics;
  private final double[] atomBytes;
  private final Map<Integer, Scannable> relations = new HashMap<>();
  private final List<LoadCounter> counters = new ArrayList<>();
  private volatile boolean closed;

  /** Reads the sources. */
  public DiskJoin(JoinQuery query, List<Source> sources, JoinOptions options, Execution execution) {
    this(
        query,
        sources,
        options,
        execution,
        size -> SpillFile.create(options.spillDirectory(), size));
  }

  /** Takes a way to open a file with a given size of block. */
  DiskJoin(
      JoinQuery query,
      List<Source> sources,
      JoinOptions options,
      Execution execution,
      IntFunction<SpillFile> opener) {
    this.options = options;
    memory = execution.memory().child();
    SpillFile file = null;
    try {
      boolean shared = execution.memory() == MemoryBudget.SHARED;
      Allotment allotment = Allotment.take(memory, shared, execution.threads());
      file = opener.apply(allotment.blockSize());
      Execution lanes =
          execution
              .withThreads(allotment.lanes())
              .withCancellation(
                  () -> {
                    execution.cancellation().check();
                    if (closed) {
                      throw new MpcException("The join was closed");
                    }
                  });
      boolean roomy = allotment.serverBytes() >= PARALLEL_SERVER_BYTES;
      space =
          new Workspace(
              file, allotment, lanes, roomy ? execution.threads() / allotment.lanes() : 1);
      StoredJoin read = Spool.read(query, sources, options, space);
      statistics = read.statistics(space);
      atomBytes = read.inputs().stream().mapToDouble(input -> input.summary().bytes()).toArray();
      join = Duplicates.merge(read, space);
    } catch (RuntimeException | Error e) {
      if (file != null) {
        file.close();
      }
      memory.close();
      throw e;
    }
  }

  /** Returns each atom's statistics, as they were before any equal rows were merged. */
  public List<SampledStatistics> statistics() {
    return statistics;
  }

  /** Asks a planner for its decision. Unless the options give p, it is chosen to fit the memory. */
  public Decision plan(Function<Planner, Decision> question) {
    Decision decision = new DiskPlanner(join, options, space).plan(question);
    List<Double> loads = new ArrayList<>(decision.chosen().predictedLoads());
    loads.set(0, loads.get(0) + join.countMerges(decision.plan().servers()).load().max());
    return decision.with(decision.plan(), loads);
  }

  /** Runs a plan. Rows are joined as the stream is read, and groups are merged as it is. */
  public BatchStream run(Plan plan) {
    Dataflow flow = new Dataflow(join.query(), join.sourceKinds(), plan);
    join.inputs().forEach(input -> relations.put(relations.size(), input.rows()));
    int last = plan.rounds().size() - 1;
    for (int round = 0; round < last; round++) {
      Map<Integer, RowWriter> writers = new HashMap<>();
      for (Step step : plan.rounds().get(round)) {
        writers.computeIfAbsent(
            flow.join(step).target(),
            target -> new RowWriter(space.file(), flow.layout(target).kinds()));
      }
      Exchange<StoredRows> exchange = exchange(plan, round, flow);
      new Schedule(space, cells(plan, round, flow, exchange))
          .drain((task, batch) -> requireNonNull(writers.get(task.target())).write(batch));
      exchange.buckets().forEach(StoredRows::free);
      writers.forEach((target, writer) -> relations.put(target, writer.finish()));
    }
    Exchange<StoredRows> exchange = exchange(plan, last, flow);
    List<Step> steps = plan.rounds().get(last);
    IndexedGrid indexed =
        steps.size() == 1 ? IndexedGrid.of(steps.get(0), flow, join.inputs()) : null;
    BatchStream searched = BatchStream.of(List.of());
    Iterator<StoredCell> rest = cells(plan, last, flow, exchange);
    if (indexed != null) {
      StoredGrid grid = new StoredGrid(steps.get(0), flow, exchange, counters.get(last));
      double footprint =
          indexed.footprint(
              route ->
                  grid.buckets(route).stream().mapToLong(StoredRows::rows).average().orElse(0));
      if (footprint <= space.undivided().memory().limit()) {
        Queue<StoredCell> overflow = new ArrayDeque<>();
        searched = indexed.run(grid, space, overflow::add);
        rest = Iterables.consumingIterable(overflow).iterator();
      }
    }
    Schedule schedule = new Schedule(space, rest);
    return join.query().output() instanceof Output.Rows
        ? Batches.concat(searched, schedule.stream())
        : merge(searched, schedule, exchange);
  }

  /** Writes the cells' groups, and returns them merged. */
  private BatchStream merge(BatchStream searched, Schedule rest, Exchange<StoredRows> exchange) {
    Partials partials = Partials.of(join.query(), join.sourceKinds());
    RowWriter writer = new RowWriter(space.file(), partials.kinds());
    try (searched) {
      Batches.forEach(searched, writer::write);
    }
    rest.drain((task, batch) -> writer.write(batch));
    exchange.buckets().forEach(StoredRows::free);
    StoredCell groups = new StoredCell(CellTask.merging(partials), List.of(writer.finish()));
    return new Schedule(space, List.of(groups).iterator()).stream();
  }

  /** Routes and counts a round, and frees the relations that no later round reads. */
  private Exchange<StoredRows> exchange(Plan plan, int round, Dataflow flow) {
    Exchange<StoredRows> exchange =
        new Exchange<>(plan.rounds().get(round), new PageTransport(flow, this::relation, space));
    counters.add(round == 0 ? join.countMerges(plan.servers()) : new LoadCounter(plan.servers()));
    exchange.count(counters.get(round));
    Set<Scannable> spent = new HashSet<>(relations.values());
    plan.rounds().stream()
        .skip(round + 1L)
        .flatMap(List::stream)
        .flatMap(step -> step.routes().stream())
        .forEach(route -> spent.remove(relations.get(route.relation())));
    spent.forEach(Scannable::free);
    return exchange;
  }

  private Iterator<StoredCell> cells(
      Plan plan, int round, Dataflow flow, Exchange<StoredRows> exchange) {
    return Iterators.concat(
        Iterators.transform(
            plan.rounds().get(round).iterator(),
            step -> new StoredGrid(step, flow, exchange, counters.get(round)).cells()));
  }

  /** Returns a view of each round's loads so far, which grow when a cell is divided. */
  public Supplier<List<RoundLoad>> loads() {
    List<LoadCounter> rounds = List.copyOf(counters);
    return () -> rounds.stream().map(LoadCounter::load).toList();
  }

  private Scannable relation(int number) {
    return requireNonNull(relations.get(number));
  }

  /** Returns a view of the traffic so far, which keeps none of the join's data alive. */
  public Supplier<Traffic> traffic() {
    return space.file()::traffic;
  }

  /**
   * Returns the paper's bound in blocks, without its constant: the input once, and W / B for each
   * of (m / W)^rho* servers. Unequal sizes count as they do in the AGM bound.
   */
  public double boundBlocks() {
    double w = space.allotment().bytes();
    double[] sizes = DoubleStream.of(atomBytes).map(bytes -> Math.max(1, bytes / w)).toArray();
    double servers = AgmBound.of(Hypergraph.of(join.query()), sizes).rows();
    return (DoubleStream.of(atomBytes).sum() + servers * w) / space.file().blockSize();
  }

  /** Stops the work, from any thread, and gives back the disk and the memory. */
  @Override
  public void close() {
    closed = true;
    space.file().close();
    memory.close();
  }
}
