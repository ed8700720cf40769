package org.calcitempc.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterators;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.calcitempc.Strategy;
import org.calcitempc.internal.bounds.HypergraphParser;
import org.calcitempc.internal.engine.JoinRun;
import org.calcitempc.internal.engine.Joins;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.generate.Graphs;
import org.calcitempc.internal.generate.Instances;
import org.calcitempc.internal.generate.Queries;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.Hypergraph;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.query.Residual;
import org.calcitempc.internal.query.Variable;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.Source;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import scala.Tuple2;

/** Runs joins on {@code local[2]}, with retries, beside the thread engine. */
class SparkEngineTest {
  private static final String TRIANGLES =
      " FROM e x, e y, e z WHERE x.b = y.a AND y.b = z.b AND x.a = z.a";

  /** The tasks of a local context run in this JVM. */
  private static final AtomicInteger FAILURES_LEFT = new AtomicInteger();

  private static final CountDownLatch BOTH_SLOTS = new CountDownLatch(2);

  @TempDir static Path folder;
  private static JavaSparkContext spark;

  @BeforeAll
  static void start() throws IOException {
    spark =
        new JavaSparkContext(
            new SparkConf()
                .setMaster("local[2,3]")
                .setAppName("test")
                .set("spark.ui.enabled", "false")
                .set("spark.driver.host", "127.0.0.1")
                .set("spark.default.parallelism", "200")
                .set("spark.mpc.pageBytes", "1k"));
    Batch edges = Graphs.skewed(400, 3_000, 1.0, 1);
    StringBuilder text = new StringBuilder("a,b,label,price\n");
    for (int row = 0; row < edges.size(); row++) {
      Object b = row % 50 == 0 ? "" : edges.column(1).get(row);
      text.append(edges.column(0).get(row) + "," + b + ",n" + row % 40 + "," + row % 9 + ".25\n");
    }
    Files.writeString(folder.resolve("e.csv"), text);
    Files.writeString(folder.resolve("none.csv"), "a,b\n-1,-2\n");
    Files.writeString(
        folder.resolve("wide.csv"),
        IntStream.range(0, 100_000)
            .mapToObj(i -> i % 2 + "," + i + "\n")
            .collect(Collectors.joining("", "k,v\n", "")));
  }

  @AfterAll
  static void stop() {
    spark.close();
  }

  private static Connection connect(String options) throws SQLException {
    return DriverManager.getConnection("jdbc:mpc:data=" + folder + ";" + options);
  }

  private static List<String> rows(Connection connection, String sql) throws SQLException {
    return ordered(connection, sql).stream().sorted().toList();
  }

  private static List<String> ordered(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      List<String> rows = new ArrayList<>();
      while (result.next()) {
        StringBuilder row = new StringBuilder();
        for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
          row.append(i == 1 ? "" : "|").append(result.getString(i));
        }
        rows.add(row.toString());
      }

      return rows;
    }
  }

  private static long number(Connection connection, String sql) throws SQLException {
    return Long.parseLong(rows(connection, sql).get(0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hypercube", "one_round", "multi_round", "binary"})
  void givesTheRowsAndLoadsOfTheThreadEngine(String strategy) throws SQLException {
    String options = "servers=8;strategy=" + strategy;
    try (Connection threads = connect(options);
        Connection cluster = connect(options + ";engine=spark")) {
      for (String sql :
          List.of(
              "SELECT x.a, y.label, z.price" + TRIANGLES + " AND x.price + y.price > z.price",
              "SELECT x.label, count(*), sum(y.price), min(z.label)"
                  + TRIANGLES
                  + " GROUP BY x.label",
              "SELECT count(*) FROM e x, e y, e z WHERE x.label = y.label AND y.b = z.a")) {
        assertThat(rows(cluster, sql)).as(sql).isNotEmpty().isEqualTo(rows(threads, sql));
        String summary = "SELECT strategy, servers, output_rows FROM mpc.last_run";
        assertThat(rows(cluster, summary)).isEqualTo(rows(threads, summary));
        assertThat(number(cluster, "SELECT sum(tuples) FROM mpc.last_loads"))
            .isPositive()
            .isEqualTo(number(cluster, "SELECT total_sent FROM mpc.last_run"));
        assertThat(number(cluster, "SELECT max_load FROM mpc.last_run"))
            .as(sql)
            .isLessThan(
                2 * number(cluster, "SELECT CAST(predicted_load AS BIGINT) FROM mpc.last_run"));
      }
      String count = "SELECT count(*)" + TRIANGLES;
      assertThat(rows(cluster, count)).isEqualTo(rows(threads, count));
      assertThat(number(cluster, "SELECT max_load FROM mpc.last_run"))
          .isLessThan(number(threads, "SELECT max_load FROM mpc.last_run") * 3 / 2);
    }
  }

  @Test
  void countsTheBytesOfATupleAsTheThreadEngineDoes(@TempDir Path data) throws Exception {
    // Rows of 4 + 8 + 8 bytes, and of 4 + 16 + (5 + 4).
    Files.write(
        data.resolve("l.csv"), lines("k,big,real", i -> i + ",300000000" + i + "," + i + "e0"));
    Files.write(
        data.resolve("r.csv"),
        lines("k,wide,t", i -> i + ",3" + "0".repeat(22) + i + ",é" + (100 + i)));
    for (String engine : List.of("threads", "spark")) {
      try (Connection connection =
          Sql.connect(data, "strategy=hypercube;servers=3;engine=" + engine)) {
        assertThat(rows(connection, "SELECT * FROM l, r WHERE l.k = r.k")).hasSize(500);
        assertThat(rows(connection, "SELECT sum(tuples), sum(bytes) FROM mpc.last_loads"))
            .as(engine)
            .containsExactly("1000|" + 500 * (20 + 29));
      }
    }
  }

  private static List<String> lines(String header, IntFunction<String> row) {
    return Stream.concat(Stream.of(header), IntStream.range(0, 500).mapToObj(row)).toList();
  }

  @Test
  void joinsInputsThatOnlyTheDriverCanReadAndEmptyOnes() throws SQLException {
    try (Connection threads = connect("strategy=one_round");
        Connection cluster = connect("engine=spark")) {
      for (String sql :
          List.of(
              "SELECT v.n, count(*) FROM (VALUES (1, 'x'), (2, 'y')) v(k, n), e WHERE e.a = v.k GROUP BY v.n",
              "SELECT count(*), max(e.a) FROM e, none n WHERE e.a = n.a AND n.b > 0",
              "SELECT e.a FROM e, none n WHERE e.a = n.a",
              "SELECT count(*) FROM e x, e y WHERE x.a = y.b AND 10 / (x.a + 1 - x.a) = 10")) {
        assertThat(rows(cluster, sql)).as(sql).isEqualTo(rows(threads, sql));
        assertThat(number(cluster, "SELECT count(*) FROM mpc.last_run")).as(sql).isEqualTo(1);
      }
    }
  }

  @Test
  void runsOuterAndAntiJoinsAndAggregatesOfOneTable() throws SQLException {
    try (Connection stock = connect("strategy=off");
        Connection cluster = connect("engine=spark")) {
      for (String sql :
          List.of(
              "SELECT x.label, count(*), count(y.a), sum(x.price * y.price) FROM e x"
                  + " LEFT JOIN e y ON x.b = y.a AND y.label LIKE '%3' GROUP BY x.label",
              "SELECT a, b FROM e x WHERE NOT EXISTS (SELECT * FROM e y WHERE y.a = x.b)",
              "SELECT label, count(b), sum(price + a), max(b) FROM e WHERE a > 2 GROUP BY label",
              "SELECT count(*), min(label) FROM e WHERE a < 0")) {
        assertThat(rows(cluster, sql)).as(sql).isNotEmpty().isEqualTo(rows(stock, sql));
      }
    }
  }

  @Test
  void onlyTheFirstRowsOfEachTaskReachTheDriver() throws Exception {
    String pairs = " FROM wide x, wide y WHERE x.v = y.v";
    String scrambled = "MOD(CAST(x.v AS BIGINT) * x.v, 100003)";
    try (Connection threads = connect("");
        Connection cluster = connect("engine=spark")) {
      for (String sql :
          List.of(
              "SELECT x.v, y.k" + pairs + " ORDER BY " + scrambled + " DESC, 1 LIMIT 5 OFFSET 2",
              "SELECT x.v / 2, avg(%s) a, sum(y.v) / 3.0 + count(*) b%s GROUP BY x.v / 2 HAVING min(x.v) > 9 ORDER BY a, b DESC LIMIT 7"
                  .formatted(scrambled, pairs),
              "SELECT v, max(k) FROM wide x GROUP BY v ORDER BY sum(" + scrambled + "), v LIMIT 7",
              "SELECT v, 'v' || v FROM wide x WHERE k = 1 ORDER BY " + scrambled + ", v LIMIT 7",
              "SELECT v FROM wide ORDER BY k DESC LIMIT 7",
              "SELECT x.v + 1" + pairs + " UNION ALL SELECT 7 ORDER BY 1 LIMIT 9")) {
        try (JobWatch watch = new JobWatch(spark.sc())) {
          assertThat(ordered(cluster, sql)).as(sql).isNotEmpty().isEqualTo(ordered(threads, sql));
          assertThat(watch.outputBytes()).as(sql).isBetween(1L, 4_000L);
        }
      }
      rows(cluster, "SELECT x.v, count(*)" + pairs + " GROUP BY x.v ORDER BY 2, 1 LIMIT 5");
      assertThat(rows(cluster, "SELECT servers, output_rows FROM mpc.last_run"))
          .containsExactly("2|10");
      try (JobWatch watch = new JobWatch(spark.sc())) {
        assertThat(rows(cluster, "SELECT v FROM wide ORDER BY RAND(1) LIMIT 5")).hasSize(5);
        assertThat(watch.jobs()).as("tasks would each draw the same numbers").isZero();
      }
    }
  }

  @Test
  void theExecutorsMakeTheFirstPassOverText(@TempDir Path data) throws Exception {
    String rows = "1,\"a long text that goes on,\nand on, for another line\",2.5\n".repeat(20_000);
    Files.writeString(data.resolve("good.csv"), "k,t,n\n" + rows + rows + "3000000000,x,NA\n");
    Files.writeString(data.resolve("bad.csv"), "k,t,n\n" + rows + rows + "1,2\n");
    Path parts = Files.createDirectory(data.resolve("parts"));
    Files.writeString(parts.resolve("0.csv"), "k,t,n\n" + rows);
    Files.writeString(parts.resolve("1.csv"), "k,t,n\n" + rows);
    try (Connection cluster = Sql.connect(data, "engine=spark");
        Statement statement = cluster.createStatement();
        JobWatch watch = new JobWatch(spark.sc())) {
      ResultSet result = statement.executeQuery("SELECT k, n FROM good");
      assertThat(result.getMetaData().getColumnTypeName(1)).isEqualTo("BIGINT");
      assertThat(result.getMetaData().getColumnTypeName(2)).isEqualTo("DECIMAL");
      assertThat(statement.getWarnings().getMessage()).contains("read 1 value in column n as NULL");
      assertThat(watch.tasks()).isEqualTo(2);
      assertThatThrownBy(() -> statement.executeQuery("SELECT k FROM bad"))
          .hasMessageContaining("bad.csv, line 80002, column 3 (n): expected 3 fields but found 2");
      assertThat(rows(cluster, "SELECT k FROM parts")).hasSize(40_000);
      assertThat(watch.jobs()).isEqualTo(4);
      assertThat(number(cluster, "SELECT sum(k) FROM good")).isEqualTo(3_000_040_000L);
    }
  }

  @Test
  void aServerThatDoesNotFitSpillsOnItsExecutor() throws SQLException {
    try (Connection threads = connect("");
        Connection cluster = connect("engine=spark;memory=256k")) {
      String sql =
          "SELECT x.v / 4, count(y.k) FROM wide x LEFT JOIN wide y ON x.v = y.v * 2 GROUP BY x.v / 4";
      assertThat(rows(cluster, sql)).hasSize(25_000).isEqualTo(rows(threads, sql));
      assertThat(number(cluster, "SELECT spilled_bytes FROM mpc.last_run")).isPositive();
      String top = "SELECT v FROM wide ORDER BY MOD(v, 7), v DESC LIMIT 3 OFFSET 20000";
      assertThat(ordered(cluster, top)).hasSize(3).isEqualTo(ordered(threads, top));
    }
  }

  @Test
  void pagesALargeResultAndStopsAtALimit() throws SQLException {
    try (Connection threads = connect("strategy=one_round");
        Connection cluster = connect("strategy=one_round;servers=3;engine=spark")) {
      String paged = "SELECT x.v, y.v FROM wide x, wide y WHERE x.k = y.k AND y.v < 16";
      assertThat(rows(cluster, paged)).hasSize(800_000).isEqualTo(rows(threads, paged));
      // Five billion rows.
      assertThat(rows(cluster, "SELECT x.v, y.v FROM wide x, wide y WHERE x.k = y.k LIMIT 5"))
          .hasSize(5);
    }
  }

  @Test
  void aTimeoutEndsTheJobAndItsTasks() throws Exception {
    try (Connection cluster = connect("strategy=hypercube;engine=spark");
        Statement statement = cluster.createStatement()) {
      statement.setQueryTimeout(3);
      String endless =
          "SELECT count(*) FROM wide x, wide y, wide z WHERE x.k = y.k AND y.k = z.k AND x.v + y.v + z.v = -1";
      assertThatThrownBy(() -> statement.executeQuery(endless).next())
          .isInstanceOf(SQLTimeoutException.class);
    }
    // This job needs both slots at once, so it ends only if no earlier task still runs.
    List<Integer> both =
        spark
            .parallelize(List.of(1, 2), 2)
            .map(
                n -> {
                  BOTH_SLOTS.countDown();
                  return BOTH_SLOTS.await(60, TimeUnit.SECONDS) ? n : 0;
                })
            .collectAsync()
            .get(90, TimeUnit.SECONDS);
    assertThat(both).containsExactly(1, 2);
  }

  @Test
  void countsLoadsOnceWhenTasksAreRetried() {
    Hypergraph triangle = HypergraphParser.parse("R(x,y),S(y,z),T(z,x)");
    JoinQuery count = Queries.count(triangle);
    Residual flaky =
        new Residual(
            List.of(new ColumnRef(0, 0), new ColumnRef(1, 1)),
            (input, rows) -> {
              if (FAILURES_LEFT.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
                throw new IllegalStateException("a task fails");
              }
              return IntColumn.of(IntStream.range(0, rows.size()).map(row -> 1).toArray());
            },
            false);
    JoinQuery query =
        new JoinQuery(count.variables(), count.atoms(), List.of(), List.of(flaky), count.output());
    List<Source> sources =
        Instances.of(triangle, 2_000, 2_000, 2_000).zipf(1.0).stream().map(Source::of).toList();
    JoinOptions options =
        new JoinOptions(
            Strategy.MULTI_ROUND,
            OptionalInt.of(6),
            OptionalLong.empty(),
            0,
            folder,
            "spark",
            null,
            spark);
    List<List<Object>> outcomes = new ArrayList<>();
    for (int failures : new int[] {0, 2}) {
      FAILURES_LEFT.set(failures);
      try (JoinRun run = Joins.start(query, sources, options, Execution.inline())) {
        outcomes.add(List.of(run.next().column(0).get(0), run.report().loads()));
      }
      assertThat(FAILURES_LEFT).hasValue(0);
    }
    assertThat(outcomes.get(1)).isEqualTo(outcomes.get(0));
  }

  @ParameterizedTest
  @EnumSource(names = {"ONE_ROUND", "BINARY"})
  void matchesDependentAtomsOnTheExecutors(Strategy strategy) {
    Batch edges = Graphs.skewed(900, 1_500, 1.0, 2);
    ColumnBuilder labels = new ColumnBuilder(Column.Kind.TEXT, edges.size());
    IntStream.range(0, edges.size())
        .forEach(row -> labels.add(row % 9 == 0 ? null : "n" + row % 7));
    List<Source> sources =
        List.of(Source.of(Batch.of(edges.column(0), edges.column(1), labels.build())));
    Expr thirds =
        (input, rows) ->
            IntColumn.of(
                IntStream.of(rows.toArray())
                    .map(row -> Column.integer(input.column(0), row) % 3 == 0 ? 1 : 0)
                    .toArray());
    JoinQuery query =
        new JoinQuery(
            IntStream.range(0, 3).mapToObj(x -> new Variable("x" + x, false)).toList(),
            List.of(
                edge(Atom.Role.REQUIRED, List.of(), 0, 1),
                edge(Atom.Role.OPTIONAL, List.of(thirds), 1, 2),
                edge(Atom.Role.NEGATED, List.of(thirds), 2),
                edge(Atom.Role.SEMI, List.of(), 1)),
            List.of(),
            List.of(),
            new Output.Groups(List.of(new ColumnRef(1, 2)), List.of(Output.Aggregate.COUNT_ALL)));
    JoinOptions options =
        new JoinOptions(
            strategy, OptionalInt.of(4), OptionalLong.empty(), 0, folder, "spark", null, spark);
    JoinRun run = Joins.start(query, sources, options, Execution.inline());
    assertThat(rows(run))
        .hasSize(8)
        .isEqualTo(rows(Joins.start(query, sources, JoinOptions.DEFAULT, Execution.inline())));
    assertThat(run.report().rounds()).isEqualTo(strategy == Strategy.BINARY ? 3 : 1);
    assertThat(run.report().predictedLoad() / run.report().maxLoad()).isBetween(0.5, 2.0);
  }

  private static Atom edge(Atom.Role role, List<Expr> filters, int... variables) {
    List<Atom.Key> keys =
        IntStream.range(0, variables.length).mapToObj(c -> new Atom.Key(c, variables[c])).toList();
    return new Atom("e", 0, keys, true, Atom.Multiplicity.BAG, filters, role, List.of());
  }

  private static List<String> rows(JoinRun run) {
    List<String> rows = new ArrayList<>();
    for (Batch batch = run.next(); batch != null; batch = run.next()) {
      for (int row = 0; row < batch.size(); row++) {
        rows.add(batch.column(0).get(row) + "|" + batch.column(1).get(row));
      }
    }
    return rows.stream().sorted().toList();
  }

  @Test
  void countsTaskSlotsAndNotTheDefaultParallelism() {
    try (Jobs jobs = new Jobs(spark, Cancellation.NEVER)) {
      assertThat(spark.defaultParallelism()).isEqualTo(200);
      assertThat(jobs.slots()).isEqualTo(2);
      assertThat(jobs.taskMemory()).isEqualTo(Runtime.getRuntime().maxMemory() / 4);
    }
  }

  /** A stream that still held the array would write only a reference to it the second time. */
  @Test
  void aShuffleKeepsNoPageThatItHasWritten() {
    try (Jobs jobs = new Jobs(spark, Cancellation.NEVER)) {
      Flow<Tuple2<Integer, byte[]>> pages =
          jobs.deal(List.of(0), 1)
              .flatMap(
                  unused -> {
                    byte[] page = new byte[1];
                    return Iterators.transform(
                        List.of(1, 2, 3).iterator(),
                        value -> {
                          page[0] = value.byteValue();
                          return new Tuple2<>(0, page);
                        });
                  });
      assertThat(jobs.collect(jobs.shuffle(pages, 1)).stream().map(page -> (int) page[0]))
          .containsExactly(1, 2, 3);
    }
  }

  @Test
  void namesTheCauseOfAFailure() throws Exception {
    int closedPort;
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      closedPort = socket.getLocalPort();
    }
    String count = "SELECT count(*)" + TRIANGLES;
    String master = "spark://127.0.0.1:" + closedPort;
    try (Connection unreachable = connect("engine=spark;sparkMaster=" + master);
        Connection another = connect("engine=spark;sparkMaster=local[1]");
        Connection cluster = connect("engine=spark")) {
      assertThatThrownBy(() -> rows(unreachable, count))
          .hasMessageContaining("Cannot reach the Spark master " + master);
      assertThatThrownBy(() -> rows(another, count))
          .hasMessageContainingAll("local[1]", "local[2,3]");
      assertThatThrownBy(() -> rows(cluster, count + " AND 1 / (x.a - x.a) = 1"))
          .hasMessageContaining("zero");
      assertThatThrownBy(() -> rows(cluster, "SELECT CAST(label AS INT) FROM e ORDER BY 1 LIMIT 1"))
          .hasMessageStartingWith("Not a number");
    }
  }
}
