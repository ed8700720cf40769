package org.calcitempc.internal.dataflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.calcitempc.Strategy;
import org.calcitempc.internal.join.NestedLoops;
import org.calcitempc.internal.join.RandomJoin;
import org.calcitempc.internal.join.reduce.AtomScan;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.routing.Route;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.plan.statistics.ClassCounts;
import org.calcitempc.internal.plan.strategy.Planner;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs plans on the smallest engine that the package allows, shipping what an engine would. */
class DataflowTest {
  @ParameterizedTest
  @EnumSource(names = {"HYPERCUBE", "ONE_ROUND", "MULTI_ROUND", "BINARY"})
  void agreesWithNestedLoops(Strategy strategy) throws Exception {
    for (int seed = 0; seed < Integer.getInteger("seeds", 100); seed++) {
      RandomJoin join = RandomJoin.general(seed);
      BatchStream output = run(join, strategy, 1 + seed % 40, seed % 2 == 0 ? 100 : 1 << 20);
      assertThat(NestedLoops.read(join.query(), output))
          .as("seed %d", seed)
          .isEqualTo(NestedLoops.run(join.query(), join.sources()));
    }
  }

  private static BatchStream run(RandomJoin join, Strategy strategy, int servers, int room)
      throws Exception {
    JoinQuery query = join.query();
    List<List<Column.Kind>> kinds = join.sources().stream().map(b -> Source.of(b).kinds()).toList();
    Map<Integer, List<Batch>> relations = new HashMap<>();
    List<SampledStatistics> statistics = new ArrayList<>();
    for (Atom atom : query.atoms()) {
      AtomScan scan = ship(AtomScan.of(query, statistics.size()));
      RowLayout layout = RowLayout.of(scan, atom, kinds.get(atom.source()));
      Batch rows = scan.apply(join.sources().get(atom.source()));
      Summary summary = new Summary(List.of(layout), room, 0);
      for (Batch slice : read(Batches.slices(rows, 500))) {
        Summary part = new Summary(List.of(layout), room, 1 + summary.rows());
        part.add(slice);
        summary.merge(ship(part));
      }
      relations.put(statistics.size(), List.of(rows));
      statistics.add(
          new SampledStatistics(layout, summary, c -> ClassCounts.of(layout.keys(rows), c)));
    }
    JoinOptions options = JoinOptions.DEFAULT.with(strategy, JoinOptions.DEFAULT.servers());
    Plan plan =
        new Planner(query, statistics, servers, options, Cancellation.NEVER).decide().plan();
    Dataflow flow = new Dataflow(query, kinds, plan);
    for (Step step : plan.rounds().stream().flatMap(List::stream).toList()) {
      CellJoin local = ship(flow.join(step));
      List<Batch> target = relations.computeIfAbsent(local.target(), unused -> new ArrayList<>());
      for (int cell = 0; cell < step.cells(); cell++) {
        List<Batch> received = new ArrayList<>();
        for (Route route : step.routes()) {
          RowLayout layout = flow.layout(route.relation());
          Batch all = Batch.concat(layout.kinds(), relations.get(route.relation()));
          Router router = new Router(step, route, 0);
          received.add(all.select(router.route(layout.keys(all)).rowsOf(router.bucketOf(cell))));
        }
        target.addAll(read(local.run(received, Execution.inline())));
      }
    }
    List<Batch> output = relations.getOrDefault(CellJoin.OUTPUT, List.of());
    if (query.output() instanceof Output.Rows) {
      return BatchStream.of(output);
    }
    Partials partials = ship(Partials.of(query, kinds));
    return partials.merge(Batch.concat(partials.kinds(), output), Execution.inline());
  }

  private static List<Batch> read(BatchStream stream) {
    List<Batch> batches = new ArrayList<>();
    try (stream) {
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        batches.add(batch);
      }
    }
    return batches;
  }

  @SuppressWarnings("unchecked")
  private static <T> T ship(T value) throws IOException, ClassNotFoundException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
    }
    return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
  }
}
