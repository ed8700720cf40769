package org.calcitempc.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.calcitempc.Strategy;
import org.calcitempc.internal.bounds.AgmBound;
import org.calcitempc.internal.engine.CopyingRun.Tuple;
import org.calcitempc.internal.generate.Family;
import org.calcitempc.internal.generate.Queries;
import org.calcitempc.internal.join.EncodedJoin;
import org.calcitempc.internal.join.LocalJoin;
import org.calcitempc.internal.join.NestedLoops;
import org.calcitempc.internal.join.relation.Relation;
import org.calcitempc.internal.plan.routing.Buckets;
import org.calcitempc.internal.plan.routing.Delivery;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.plan.statistics.KeySample;
import org.calcitempc.internal.plan.strategy.Planner;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.Hypergraph;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The thread engine, which shares fragments by reference, against a run that copies them. */
class HonestCountingTest {
  private static final int SERVERS = 64;

  @ParameterizedTest
  @CsvSource({"T_2,120", "C_3,400", "C_4,100", "K_4,100", "LW_4,300", "W_3,300", "L_5,30"})
  void copyingEveryFragmentGivesTheSameRowsAndLoads(String name, int size) {
    Hypergraph shape = Family.named(name).orElseThrow();
    JoinQuery query = rowNumbers(shape);
    int mostRounds = 0;
    for (Inputs inputs : Inputs.values()) {
      List<Batch> tables = numbered(inputs.of(shape, size));
      List<List<Tuple>> atoms = tuples(query, tables);
      for (Strategy strategy : Runs.FORCED) {
        String where = strategy + " on " + inputs;
        JoinOptions options = Runs.options(strategy, SERVERS);
        Plan plan =
            new MemoryJoin(query, tables, options, Execution.inline()).plan(Planner::decide).plan();
        CopyingRun reference = new CopyingRun(plan, atoms, code -> code);
        JoinRun run = Runs.start(query, tables, options);
        assertThat(NestedLoops.read(query, run)).as(where).isEqualTo(reference.rows());
        assertThat(run.report().loads().stream().map(load -> load.tuples().toArray()))
            .as(where)
            .containsExactlyElementsOf(reference.loads);
        assertWithinAgmBound(shape, reference, where);
        mostRounds = Math.max(mostRounds, strategy == Strategy.BINARY ? 0 : plan.rounds().size());
      }
    }
    assertThat(mostRounds).isEqualTo(name.equals("T_2") ? 1 : 2);
  }

  /** The cells of so large a step run as one search, which must change neither rows nor loads. */
  @ParameterizedTest
  @EnumSource(names = {"HYPERCUBE", "ONE_ROUND", "MULTI_ROUND"})
  void cellsThatRunTogetherGiveWhatTheyWouldApart(Strategy strategy) {
    Hypergraph shape = Family.named("C_3").orElseThrow();
    JoinQuery query = Queries.count(shape);
    List<Batch> tables = numbered(Inputs.EACH_VARIABLE_HEAVY.of(shape, 40_000));
    JoinOptions options = Runs.options(strategy, SERVERS);
    MemoryJoin join = new MemoryJoin(query, tables, options, Execution.inline());
    Plan plan = join.plan(Planner::decide).plan();
    List<Step> last = plan.rounds().get(plan.rounds().size() - 1);
    assertThat(join.route(plan))
        .hasSizeLessThan(last.stream().mapToInt(Step::cells).sum() * 9 / 10);

    List<Relation> atoms = EncodedJoin.of(query, tables, false, Execution.inline()).atoms();
    long[] loads = new long[SERVERS];
    for (Delivery delivery : Delivery.all(plan.rounds().get(0))) {
      Router router = delivery.router();
      Buckets buckets =
          router.route(new RelationStatistics(atoms.get(delivery.route().relation())).keys());
      for (int cell = 0; cell < delivery.step().cells(); cell++) {
        loads[delivery.step().servers().get(cell)] += buckets.rowsOf(router.bucketOf(cell)).length;
      }
    }
    JoinRun run = Runs.start(query, tables, options);
    assertThat(NestedLoops.read(query, run))
        .isEqualTo(NestedLoops.read(query, LocalJoin.run(query, tables, Execution.inline())));
    assertThat(run.report().loads().get(0).tuples().toArray()).isEqualTo(loads);
  }

  /** Other engines route by hashes of the values, and send their plans to other processes. */
  @ParameterizedTest
  @CsvSource({"C_3,200", "K_4,60", "LW_4,150", "W_3,200", "L_5,24"})
  void collidingKeysAndSerializedPlansGiveTheSameRows(String name, int size) throws Exception {
    Hypergraph shape = Family.named(name).orElseThrow();
    JoinQuery query = rowNumbers(shape);
    IntUnaryOperator hash = code -> (code % 101) * 0x9e3779b9;
    for (Inputs inputs : List.of(Inputs.EACH_VARIABLE_HEAVY, Inputs.BOTH_HARD, Inputs.ZIPF)) {
      List<Batch> tables = numbered(inputs.of(shape, size));
      List<List<Tuple>> atoms = tuples(query, tables);
      List<KeySample> statistics =
          atoms.stream().map(atom -> new KeySample(CopyingRun.keys(atom, hash), 1)).toList();
      List<String> expected = NestedLoops.run(query, tables);
      for (Strategy strategy : Runs.FORCED) {
        JoinOptions options = Runs.options(strategy, SERVERS);
        Plan plan =
            new Planner(query, statistics, SERVERS, options, Cancellation.NEVER).decide().plan();
        assertThat(new CopyingRun(sent(plan), atoms, hash).rows())
            .as("%s on %s", strategy, inputs)
            .isEqualTo(expected);
      }
    }
  }

  private static void assertWithinAgmBound(Hypergraph shape, CopyingRun run, String where) {
    for (int server = 0; server < SERVERS; server++) {
      Map<Integer, Set<Integer>> seen = run.seen.get(server);
      double[] sizes =
          IntStream.range(0, shape.edges().size())
              .mapToDouble(atom -> seen.getOrDefault(atom, Set.of()).size())
              .toArray();
      assertThat((double) run.outputs.get(server).size())
          .as("output of server %d, %s", server, where)
          .isLessThanOrEqualTo(AgmBound.of(shape, sizes).rows() + 1e-6);
    }
  }

  /** Returns the join that lists which row of each atom makes up each result. */
  private static JoinQuery rowNumbers(Hypergraph shape) {
    List<ColumnRef> columns =
        IntStream.range(0, shape.edges().size())
            .mapToObj(atom -> new ColumnRef(atom, shape.edges().get(atom).variables().size()))
            .toList();
    return Queries.of(shape, new Output.Rows(columns));
  }

  private static List<Batch> numbered(List<Batch> tables) {
    List<Batch> numbered = new ArrayList<>();
    for (Batch table : tables) {
      List<Column> columns = new ArrayList<>(table.columns());
      columns.add(IntColumn.of(IntStream.range(0, table.size()).toArray()));
      numbered.add(new Batch(columns, table.size()));
    }
    return numbered;
  }

  /** Returns the atoms' tuples, in the codes that the thread engine routes by. */
  private static List<List<Tuple>> tuples(JoinQuery query, List<Batch> tables) {
    List<List<Tuple>> atoms = new ArrayList<>();
    for (Relation relation : EncodedJoin.of(query, tables, false, Execution.inline()).atoms()) {
      List<Tuple> tuples = new ArrayList<>();
      for (int row = 0; row < relation.size(); row++) {
        Map<Integer, Integer> values = new TreeMap<>();
        for (int x : relation.variables()) {
          values.put(x, relation.codes(x)[row]);
        }
        tuples.add(new Tuple(values, Map.of(atoms.size(), row)));
      }
      atoms.add(tuples);
    }
    return atoms;
  }

  private static Plan sent(Plan plan) throws IOException, ClassNotFoundException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(plan);
    }
    return (Plan) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
  }
}
