package org.calcitempc.internal.engine;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.calcitempc.Strategy;
import org.calcitempc.internal.dataflow.Exchange;
import org.calcitempc.internal.dataflow.LoadCounter;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.engine.RowTransport.Bucket;
import org.calcitempc.internal.join.EncodedJoin;
import org.calcitempc.internal.join.PlainSize;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.relation.Relation;
import org.calcitempc.internal.plan.routing.Action;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.plan.strategy.Decision;
import org.calcitempc.internal.plan.strategy.Planner;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;

/** A join whose inputs are in memory: it plans on their exact statistics, and runs the rounds. */
final class MemoryJoin {
  /** Bytes for each key of each row that planning takes at most, in classes and indexes. */
  private static final int PLANNING_BYTES = 12;

  /** Bytes of a cell or a fragment, apart from their arrays. */
  private static final int OBJECT_BYTES = 48;

  /**
   * The cells of a step that sends no more run one by one, which then costs about a millisecond.
   */
  private static final int MOST_TUPLES_APART = 100_000;

  private static final int SERVERS_PER_THREAD = 4;
  private static final int TUPLES_PER_SERVER = 100_000;

  private final JoinQuery query;
  private final JoinOptions options;
  private final Execution execution;
  private final EncodedJoin encoded;
  private final List<RelationStatistics> atoms;
  private final Map<Integer, RelationStatistics> relations = new HashMap<>();
  private final Map<Relation, PlainSize> sizes = new ConcurrentHashMap<>();
  private final List<RoundLoad> loads = new ArrayList<>();

  /** Encodes the inputs. All that the join reserves stays so until the caller closes the budget. */
  MemoryJoin(JoinQuery query, List<Batch> sources, JoinOptions options, Execution execution) {
    this.query = query;
    this.options = options;
    this.execution = execution;

    encoded = EncodedJoin.of(query, sources, options.isOneServer(), execution);
    atoms = encoded.atoms().stream().map(RelationStatistics::new).toList();
  }

  /** Asks a planner for its decision. */
  Decision plan(Function<Planner, Decision> question) {
    int servers = options.servers().orElseGet(this::defaultServers);
    try (MemoryBudget planning = execution.memory().child()) {
      if (servers > 1 || options.strategy() == Strategy.BINARY) {
        for (RelationStatistics atom : atoms) {
          planning.reserve(PLANNING_BYTES * atom.size() * atom.relation().variables().length);
        }
      }
      return question.apply(new Planner(query, atoms, servers, options, execution.cancellation()));
    }
  }

  /**
   * Returns p for a join whose options do not give it. What fits in memory is fastest on one
   * server, whose local join uses every thread and copies nothing. Whoever names a strategy wants
   * to see it at work, and gets a server or a few for each thread.
   */
  private int defaultServers() {
    if (options.strategy() == Strategy.AUTO) {
      return 1;
    }
    long tuples = atoms.stream().mapToLong(RelationStatistics::size).sum();
    long perThread = Math.min(SERVERS_PER_THREAD, 1 + tuples / TUPLES_PER_SERVER);
    return (int) Math.min(JoinOptions.MAX_SERVERS, perThread * execution.threads());
  }

  List<String> methods() {
    return encoded.describe();
  }

  JoinReport report(Decision decision) {
    return PlanReport.of(
        query,
        atoms,
        decision,
        (variable, code) -> Optional.of(Objects.toString(encoded.decode(variable, code), "NULL")));
  }

  /** Runs all rounds but for the last one's local joins, which the stream does as it is read. */
  BatchStream run(Plan plan) {
    return encoded.finish(route(plan));
  }

  /** Counts the load of every round, and returns the cells of the last. */
  List<Cell> route(Plan plan) {
    LoadCounter counter = new LoadCounter(plan.servers());
    for (int atom = 0; atom < atoms.size(); atom++) {
      RelationStatistics rows = atoms.get(atom);
      if (plan.collapsed().contains(atom)) {
        rows.countMerge(counter, plan.servers(), plainSize(rows.merged().relation()));
      }
      relations.put(atom, plan.collapsed().contains(atom) ? rows.merged() : rows);
    }
    int last = plan.rounds().size() - 1;
    for (List<Step> steps : plan.rounds().subList(0, last)) {
      materialize(steps, counter);
      loads.add(counter.load());
      counter = new LoadCounter(plan.servers());
    }
    List<Cell> cells = deliverLast(plan.rounds().get(last), counter);
    loads.add(counter.load());
    return cells;
  }

  /**
   * The cells of a grid repeat each other's work: an edge that goes to four cells is visited four
   * times. In one memory they can share all of it, by running as one search of the rows that the
   * step sends. Every row is routed all the same, for the loads.
   */
  private List<Cell> deliverLast(List<Step> steps, LoadCounter counter) {
    Map<Boolean, List<Step>> byLoad =
        steps.stream()
            .collect(
                Collectors.partitioningBy(
                    step ->
                        step.cells() > 1
                            && step.cells() * step.predictedLoad() > MOST_TUPLES_APART));
    List<Step> large = requireNonNull(byLoad.get(true));
    List<Step> small = requireNonNull(byLoad.get(false));
    try (MemoryBudget scratch = execution.memory().child()) {
      exchange(large, false, scratch).count(counter);
    }
    Exchange<Bucket> apart = exchange(small, true, execution.memory());
    apart.count(counter);
    List<Step> merged = large.stream().map(Step::merged).toList();
    Exchange<Bucket> together = exchange(merged, true, execution.memory());
    return Stream.concat(
            merged.stream().flatMap(step -> cells(step, together, execution.memory()).stream()),
            small.stream().flatMap(step -> cells(step, apart, execution.memory()).stream()))
        .toList();
  }

  private void materialize(List<Step> steps, LoadCounter counter) {
    try (MemoryBudget round = execution.memory().child()) {
      Exchange<Bucket> exchange = exchange(steps, true, round);
      exchange.count(counter);
      Map<Integer, List<Cell>> cellsByTarget = new TreeMap<>();
      for (Step step : steps) {
        int target =
            step.action() instanceof Action.Semijoin semijoin
                ? semijoin.target()
                : ((Action.Materialize) step.action()).target();
        cellsByTarget
            .computeIfAbsent(target, unused -> new ArrayList<>())
            .addAll(cells(step, exchange, round));
      }
      cellsByTarget.forEach(
          (target, cells) ->
              relations.put(target, new RelationStatistics(encoded.materialize(cells))));
    }
  }

  private Exchange<Bucket> exchange(List<Step> steps, boolean read, MemoryBudget memory) {
    return new Exchange<>(
        steps,
        new RowTransport(this::relation, this::plainSize, read, execution.withMemory(memory)));
  }

  /**
   * Returns a step's cells in which every required relation has rows; or else one, which tells the
   * shape of the result.
   */
  private List<Cell> cells(Step step, Exchange<Bucket> exchange, MemoryBudget memory) {
    IntFunction<List<Fragment>> received =
        exchange.cells(
            step,
            (route, buckets) -> {
              Relation rows = relation(route.relation()).relation();
              boolean filter =
                  step.action() instanceof Action.Semijoin && route != step.routes().get(0);
              Relation seen = filter ? rows.as(Atom.Role.SEMI) : rows;
              memory.reserve((long) OBJECT_BYTES * buckets.size());
              return buckets.stream().map(bucket -> bucket.of(seen, route.keysOnly())).toList();
            });
    List<Cell> cells = new ArrayList<>();
    for (int number = 0; number < step.cells(); number++) {
      Cell cell = new Cell(received.apply(number));
      if (!cell.isEmpty() || (cells.isEmpty() && number + 1 == step.cells())) {
        cells.add(cell);
      }
    }
    execution.cancellation().check();
    memory.reserve(cells.size() * (2L * OBJECT_BYTES + Integer.BYTES * step.routes().size()));
    return cells;
  }

  private PlainSize plainSize(Relation relation) {
    return sizes.computeIfAbsent(relation, encoded::plainSize);
  }

  private RelationStatistics relation(int number) {
    return Objects.requireNonNull(relations.get(number));
  }

  List<RoundLoad> loads() {
    return loads;
  }
}
