package org.calcitempc.internal.spark;

import static com.google.common.base.Preconditions.checkArgument;

import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.calcitempc.internal.dataflow.Dataflow;
import org.calcitempc.internal.dataflow.Partials;
import org.calcitempc.internal.dataflow.SampledStatistics;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.engine.JoinRun;
import org.calcitempc.internal.engine.PlanReport;
import org.calcitempc.internal.engine.SpillIo;
import org.calcitempc.internal.engine.ThreadRun;
import org.calcitempc.internal.plan.strategy.Decision;
import org.calcitempc.internal.plan.strategy.Planner;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.Serialization;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.PartOperator;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** A Spark context at the service of one statement. It is found or started on first use. */
final class SparkCluster implements Cluster {
  /** A server's join needs about this many times its input, in copies, codes and tries. */
  static final int WORKING_FACTOR = 6;

  /** A second server for each slot evens out their times, which only pays for so many rows. */
  private static final long ROWS_FOR_TWO_SERVERS = 1 << 20;

  /**
   * If more servers leave this much of the load, it is a dependent atom that they cannot divide.
   */
  private static final double STUCK = 0.95;

  private final JoinOptions options;
  private final Execution execution;

  SparkCluster(JoinOptions options, Execution execution) {
    this.options = options;
    this.execution = execution;
  }

  @Override
  public int slots() {
    try (Jobs jobs = jobs()) {
      return jobs.slots();
    }
  }

  @Override
  public <R extends Serializable> List<R> run(
      List<? extends RemoteTask<R>> tasks, Class<R> result) {
    try (Jobs jobs = jobs()) {
      Flow<byte[]> results =
          jobs.deal(tasks.stream().map(Serialization::encode).toList(), Math.max(1, tasks.size()))
              .map(
                  task ->
                      Serialization.encode(
                          Serialization.decode(task, RemoteTask.class).run(Tasks.cancellation())));
      return jobs.collect(results).stream()
          .map(bytes -> Serialization.decode(bytes, result))
          .toList();
    }
  }

  @Override
  public BatchStream scan(Source source, PartOperator operator) {
    return open(
        jobs ->
            new PagedResult(
                operate(SourceFlows.distribute(source, jobs), source.kinds(), operator, room(jobs)),
                jobs));
  }

  @Override
  public JoinRun join(JoinQuery query, List<Source> sources, PartOperator operator) {
    return start(query, sources, operator);
  }

  /** Starts a join, of which each server hands its output to an operator, if there is one. */
  JoinRun start(JoinQuery query, List<Source> sources, @Nullable PartOperator operator) {
    return open(jobs -> start(query, sources, operator, jobs));
  }

  private JoinRun start(
      JoinQuery query, List<Source> sources, @Nullable PartOperator operator, Jobs jobs) {
    Room room = room(jobs);
    List<List<Column.Kind>> kinds = sources.stream().map(Source::kinds).toList();
    Flow<Batch> found;
    Supplier<JoinReport> report;
    if (PartialAggregate.suits(query, options)) {
      PartialAggregate aggregate = new PartialAggregate(query, sources, options, jobs, room);
      found = aggregate.groups();
      report = () -> PlanReport.inPlace(query, aggregate.load());
    } else {
      SourceFlows inputs = new SourceFlows(query, sources, options.seed(), jobs);
      Decision decision = plan(query, inputs, jobs, Planner::decide);
      Dataflow flow = new Dataflow(query, kinds, decision.plan());
      Rounds rounds = new Rounds(query, flow, decision.plan(), inputs, jobs, room);
      found = rounds.output();
      report = () -> report(query, inputs, decision).measured(rounds.loads(), 0, SpillIo.NONE);
    }
    BatchStream output;
    if (query.output() instanceof Output.Groups groups && groups.keys().isEmpty()) {
      checkArgument(operator == null, "The one group of a join is finished on the driver");
      output = GroupMerge.single(found, Partials.of(query, kinds), jobs);
    } else {
      if (query.output() instanceof Output.Groups) {
        found = GroupMerge.byKey(found, Partials.of(query, kinds), options.seed(), jobs, room);
      }
      output =
          new PagedResult(
              operator == null ? found : operate(found, List.of(), operator, room), jobs);
    }
    // By the first batch every server has received its tuples, so the loads are known.
    Batch first = output.next();
    JoinReport routed = report.get();
    return new ThreadRun(
        first, output, () -> routed.measured(routed.loads(), 0, room.spilled()), jobs::close);
  }

  JoinReport explain(JoinQuery query, List<Source> sources) {
    try (Jobs jobs = jobs()) {
      SourceFlows inputs = new SourceFlows(query, sources, options.seed(), jobs);
      return report(query, inputs, plan(query, inputs, jobs, Planner::explain));
    }
  }

  private Jobs jobs() {
    return new Jobs(Contexts.of(options, execution), execution.cancellation());
  }

  private Room room(Jobs jobs) {
    return Room.of(jobs, options, execution.memory());
  }

  /** Makes a stream that owns its jobs. */
  private <S extends BatchStream> S open(Function<Jobs, S> maker) {
    Jobs jobs = jobs();
    try {
      return maker.apply(jobs);
    } catch (RuntimeException | Error e) {
      jobs.close();
      throw e;
    }
  }

  private static Flow<Batch> operate(
      Flow<Batch> rows, List<Column.Kind> kinds, PartOperator operator, Room room) {
    // As bytes, so that what cannot be sent gets our error and not Spark's.
    byte[] sent = Serialization.encode(operator);
    return rows.mapPartitions(
        (partition, batches) ->
            room.operate(Serialization.decode(sent, PartOperator.class), kinds, batches));
  }

  /** Unless p is given, raises it until a server's predicted load fits in a task's memory. */
  private Decision plan(
      JoinQuery query, SourceFlows inputs, Jobs jobs, Function<Planner, Decision> ask) {
    IntFunction<Decision> on =
        servers ->
            ask.apply(new Planner(query, inputs.statistics(), servers, options, jobs::check));
    int slots = jobs.slots();
    int least = inputs.rows() < ROWS_FOR_TWO_SERVERS * slots ? slots : 2 * slots;
    int servers = options.servers().orElse(Math.min(JoinOptions.MAX_SERVERS, least));
    double mostTuples = jobs.taskMemory() / (WORKING_FACTOR * Math.max(1, inputs.tupleBytes()));
    Decision decision = on.apply(servers);
    while (options.servers().isEmpty()
        && servers < JoinOptions.MAX_SERVERS
        && load(decision) > mostTuples) {
      servers =
          (int) Math.min(JoinOptions.MAX_SERVERS, servers * Math.ceil(load(decision) / mostTuples));
      Decision larger = on.apply(servers);
      if (load(larger) > STUCK * load(decision)) {
        break;
      }
      decision = larger;
    }
    return decision;
  }

  private static double load(Decision decision) {
    return decision.chosen().predictedLoad();
  }

  private static JoinReport report(JoinQuery query, SourceFlows inputs, Decision decision) {
    List<SampledStatistics> atoms = inputs.statistics();
    return PlanReport.of(
        query, atoms, decision, (x, key) -> SampledStatistics.decode(atoms, x, key));
  }
}
