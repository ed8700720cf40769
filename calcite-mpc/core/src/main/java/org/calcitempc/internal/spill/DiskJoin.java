package org.calcitempc.internal.spill;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.calcitempc.internal.bounds.AgmBound;
import org.calcitempc.internal.dataflow.Dataflow;
import org.calcitempc.internal.dataflow.Partials;
import org.calcitempc.internal.dataflow.SampledStatistics;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.page.SpillFile;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.page.Traffic;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.plan.statistics.Statistics;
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
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;

/** A join that runs from disk. It holds a file and a part of the budget until it is closed. */
public final class DiskJoin implements AutoCloseable {
  /** A local join on several threads keeps a queue of results, which needs this much room. */
  private static final long PARALLEL_SERVER_BYTES = 8 << 20;

  private final JoinQuery query;
  private final JoinOptions options;
  private final List<List<Column.Kind>> sourceKinds;
  private final MemoryBudget memory;
  private final Workspace space;
  private final List<StoredAtom> inputs;
  private final List<SampledStatistics> statistics;
  private final double[] atomBytes;
  private final Map<Integer, Scannable> relations = new HashMap<>();
  private volatile boolean closed;

  /** Hears what the cells of a step receive by one route, from the size of each of its buckets. */
  @FunctionalInterface
  public interface Receipts {
    void add(Step step, Router router, IntToLongFunction tuplesIn, IntToLongFunction bytesIn);
  }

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
      StoredJoin read = Spool.read(query, sources, options.seed(), space);
      statistics = statistics(read.inputs());
      atomBytes = read.inputs().stream().mapToDouble(input -> input.summary().bytes()).toArray();
      StoredJoin merged = Duplicates.merge(read, space);
      this.query = merged.query();
      sourceKinds = merged.sourceKinds();
      inputs = merged.inputs();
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
    List<SampledStatistics> atoms = statistics(inputs);
    JoinOptions complete = options.servers().isPresent() ? options : search(atoms);
    Decision decision = question.apply(planner(atoms, complete));
    if (complete.strategy() == options.strategy()) {
      return decision;
    }
    String reason =
        "The join runs from disk, where %s is predicted to move less than one round would on as"
                .formatted(complete.strategy())
            + " many servers as that needs to fit in memory.";
    return new Decision(
        decision.plan(),
        decision.chosen(),
        decision.candidates(),
        decision.roundCost(),
        reason,
        decision.heavy());
  }

  private List<SampledStatistics> statistics(List<StoredAtom> atoms) {
    return atoms.stream().map(input -> input.statistics(space)).toList();
  }

  /** The trial plans see only the samples, so they read nothing. */
  private JoinOptions search(List<SampledStatistics> atoms) {
    double tuples = 0;
    double footprint = 1;
    for (StoredAtom input : inputs) {
      long rows = input.summary().rows();
      tuples += rows;
      footprint += input.summary().bytes() + (double) rows * CellTask.overhead(input.layout());
    }
    List<? extends Statistics> samples = atoms.stream().map(Statistics::sample).toList();
    double room = space.allotment().serverBytes() * tuples / footprint;
    return new PlanSearch(tuples, room, tried -> planner(samples, tried).decide())
        .complete(options);
  }

  private Planner planner(List<? extends Statistics> atoms, JoinOptions complete) {
    int servers = complete.servers().orElseThrow();
    return new Planner(query, atoms, servers, complete, space.execution().cancellation());
  }

  /**
   * Runs a plan. Rows are joined as the stream is read, and groups are merged as it is.
   *
   * @param rounds is asked once for each round, in order
   */
  public BatchStream run(Plan plan, IntFunction<Receipts> rounds) {
    Dataflow flow = new Dataflow(query, sourceKinds, plan);
    for (int atom = 0; atom < inputs.size(); atom++) {
      relations.put(atom, inputs.get(atom).rows());
    }
    int last = plan.rounds().size() - 1;
    for (int round = 0; round < last; round++) {
      Map<Integer, List<Column.Kind>> targets = new HashMap<>();
      for (Step step : plan.rounds().get(round)) {
        int target = flow.join(step).target();
        targets.put(target, flow.layout(target).kinds());
      }
      relations.putAll(store(shuffle(plan, round, flow, rounds.apply(round)), targets));
    }
    Shuffle shuffle = shuffle(plan, last, flow, rounds.apply(last));
    if (query.output() instanceof Output.Rows) {
      return new Schedule(space, shuffle.servers()).stream();
    }
    Partials partials = Partials.of(query, sourceKinds);
    CellTask merging = CellTask.merging(partials);
    List<StoredRows> groups =
        List.copyOf(store(shuffle, Map.of(merging.target(), partials.kinds())).values());
    return new Schedule(space, List.of(new StoredCell(merging, groups)).iterator()).stream();
  }

  /** Routes a round, and frees the relations that no later round reads. */
  private Shuffle shuffle(Plan plan, int round, Dataflow flow, Receipts receipts) {
    Shuffle shuffle = new Shuffle(plan.rounds().get(round), flow, this::relation, space);
    shuffle.count(receipts);
    Set<Scannable> spent = new HashSet<>(relations.values());
    plan.rounds().stream()
        .skip(round + 1L)
        .flatMap(List::stream)
        .flatMap(step -> step.routes().stream())
        .forEach(route -> spent.remove(relations.get(route.relation())));
    spent.forEach(Scannable::free);
    return shuffle;
  }

  /** Runs a round's servers, and writes their results to targets with columns of these kinds. */
  private Map<Integer, StoredRows> store(Shuffle shuffle, Map<Integer, List<Column.Kind>> targets) {
    Map<Integer, RowWriter> writers = new HashMap<>();
    targets.forEach((target, kinds) -> writers.put(target, new RowWriter(space.file(), kinds)));
    new Schedule(space, shuffle.servers())
        .drain((task, batch) -> requireNonNull(writers.get(task.target())).write(batch));
    shuffle.free();
    Map<Integer, StoredRows> stored = new HashMap<>();
    writers.forEach((target, writer) -> stored.put(target, writer.finish()));
    return stored;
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
    double servers = AgmBound.of(Hypergraph.of(query), sizes).rows();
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
