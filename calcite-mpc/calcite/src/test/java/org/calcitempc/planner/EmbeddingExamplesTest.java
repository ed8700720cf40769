package org.calcitempc.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.calcitempc.testing.Database.rows;

import com.google.common.collect.Iterables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRules;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptSchema;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.externalize.RelJsonReader;
import org.apache.calcite.rel.externalize.RelJsonWriter;
import org.apache.calcite.rel.metadata.JaninoRelMetadataProvider;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.runtime.Hook;
import org.apache.calcite.schema.SchemaPlus;
import org.apache.calcite.sql.SqlExplainFormat;
import org.apache.calcite.sql.SqlExplainLevel;
import org.apache.calcite.sql2rel.SqlToRelConverter;
import org.apache.calcite.test.DiffRepository;
import org.apache.calcite.test.Fixtures;
import org.apache.calcite.tools.Frameworks;
import org.apache.calcite.tools.Planner;
import org.apache.calcite.tools.Program;
import org.apache.calcite.tools.Programs;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.tools.RelRunner;
import org.calcitempc.Strategy;
import org.calcitempc.testing.MemoryTable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The examples of docs/embedding.md, each between a pair of markers, and what they lead to. */
class EmbeddingExamplesTest {
  private static final String TRIANGLES =
      "SELECT count(*) FROM edges x, edges y, edges z WHERE x.dst = y.src AND y.dst = z.dst AND x.src = z.src";

  private final List<JoinStatistics> runs = new CopyOnWriteArrayList<>();
  private final MpcConfig config = MpcConfig.DEFAULT.withListener(runs::add);
  private Connection connection;
  private SchemaPlus schema;

  /** The complete graph on five vertices, which has ten triangles. */
  @BeforeEach
  void connect() throws SQLException {
    List<Object[]> edges = new ArrayList<>();
    for (int a = 0; a < 5; a++) {
      for (int b = a + 1; b < 5; b++) {
        edges.add(new Object[] {a, b});
      }
    }
    connection = DriverManager.getConnection("jdbc:calcite:");
    schema = connection.unwrap(CalciteConnection.class).getRootSchema();
    schema.add("EDGES", new MemoryTable("SRC INTEGER, DST INTEGER", edges));
  }

  @AfterEach
  void close() throws SQLException {
    connection.close();
  }

  @Test
  void existingConnection() throws SQLException {
    String sql = TRIANGLES;
    long triangles;
    // begin example
    try (Hook.Closeable ignored = Mpc.onThisThread(config);
        Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      result.next();
      triangles = result.getLong(1);
    }
    // end example
    assertThat(triangles).isEqualTo(10);
    assertThat(runs).singleElement().satisfies(run -> assertThat(run.rho()).isEqualTo(1.5));
    assertThat(rows(connection, sql)).containsExactly("10");
    assertThat(runs).as("the hook is gone").hasSize(1);
  }

  @Test
  void frameworks() throws Exception {
    String sql = TRIANGLES.replace("SELECT", "SELECT /*+ MPC(strategy='binary', servers='3') */");
    // begin example
    Planner planner =
        Frameworks.getPlanner(
            Frameworks.newConfigBuilder()
                .defaultSchema(schema)
                .sqlToRelConverterConfig(
                    SqlToRelConverter.config().withHintStrategyTable(Mpc.hintStrategies()))
                .programs(Mpc.program(config))
                .build());
    RelNode logical = planner.rel(planner.validate(planner.parse(sql))).project();
    RelTraitSet enumerable = logical.getTraitSet().replace(EnumerableConvention.INSTANCE);
    RelNode plan = planner.transform(0, enumerable, logical);
    // end example
    assertRunsOnce(plan);
    assertThat(runs.get(0).strategy()).isEqualTo(Strategy.BINARY);
    assertThat(runs.get(0).loads(1)).hasSize(3);
  }

  private RelNode triangles() {
    // begin example
    RelBuilder b = RelBuilder.create(Frameworks.newConfigBuilder().defaultSchema(schema).build());
    b.scan("EDGES").as("x").scan("EDGES").as("y");
    b.join(JoinRelType.INNER, b.equals(b.field(2, "x", "DST"), b.field(2, "y", "SRC")));
    b.scan("EDGES").as("z");
    b.join(
        JoinRelType.INNER,
        b.equals(b.field(2, "x", "SRC"), b.field(2, "z", "SRC")),
        b.equals(b.field(2, "y", "DST"), b.field(2, "z", "DST")));
    RelNode logical = b.aggregate(b.groupKey(), b.count()).build();
    // end example
    return logical;
  }

  @Test
  void relBuilder() throws SQLException {
    RelNode logical = triangles();
    // begin example
    PreparedStatement statement;
    try (Hook.Closeable ignored = Mpc.onThisThread(config)) {
      statement = connection.unwrap(RelRunner.class).prepareStatement(logical);
    }
    // end example
    assertThat(rows(statement.executeQuery())).containsExactly("10");
    assertThat(runs).hasSize(1);
  }

  private RelNode withHep(RelNode logical) {
    // begin example
    HepPlanner hep =
        new HepPlanner(HepProgram.builder().addRuleInstance(Mpc.joinRule(config)).build());
    hep.setRoot(logical);
    RelNode plan = hep.findBestExp();
    // end example
    return plan;
  }

  @Test
  void hep() throws SQLException {
    assertRunsOnce(withHep(triangles()));
  }

  @Test
  void volcano() throws SQLException {
    RelNode logical = triangles();
    // begin example
    RelOptPlanner volcano = logical.getCluster().getPlanner();
    Mpc.rules(config).forEach(volcano::addRule);
    logical.getCluster().setMetadataProvider(Mpc.metadataProvider());
    RelTraitSet enumerable = logical.getTraitSet().replace(EnumerableConvention.INSTANCE);
    volcano.setRoot(volcano.changeTraits(logical, enumerable));
    RelNode plan = volcano.findBestExp();
    // end example
    assertRunsOnce(plan);
    assertThat(runs.get(0).rho()).isEqualTo(1.5);
  }

  @Test
  void theCostIsTheLoadOfTheShareProgram() {
    // Eight servers form a 2 x 2 x 2 cube, so each gets a quarter of each of three inputs of ten
    // rows.
    RelNode logical = triangles();
    RelNode join =
        Mpc.logicalProgram(config.withServers(8).withThreads(8))
            .run(
                logical.getCluster().getPlanner(),
                logical,
                logical.getTraitSet(),
                List.of(),
                List.of());
    RelMetadataQuery metadata =
        new RelMetadataQuery(JaninoRelMetadataProvider.of(Mpc.metadataProvider()));
    assertThat(metadata.getNonCumulativeCost(join).getCpu()).isCloseTo(7.5, within(1e-6));
  }

  @Test
  void ownProgram() throws SQLException {
    RelNode logical = triangles();
    List<RelOptRule> myRules = EnumerableRules.rules();
    // begin example
    Program program =
        Programs.sequence(
            Mpc.logicalProgram(config),
            Programs.ofRules(Iterables.concat(myRules, Mpc.rules(config))),
            Programs.calc(Mpc.metadataProvider()));
    // end example
    RelTraitSet enumerable = logical.getTraitSet().replace(EnumerableConvention.INSTANCE);
    assertRunsOnce(
        program.run(logical.getCluster().getPlanner(), logical, enumerable, List.of(), List.of()));
  }

  @Test
  void configuration() throws SQLException {
    AtomicInteger tasks = new AtomicInteger();
    Executor myExecutor =
        task -> {
          tasks.incrementAndGet();
          task.run();
        };
    List<Long> loads = new ArrayList<>();
    // begin example
    MpcConfig config =
        MpcConfig.DEFAULT
            .withServers(64)
            .withThreads(4)
            .withMemory(256L << 20)
            .withExecutor(myExecutor)
            .withListener(run -> loads.add(run.maxLoad()));
    // end example
    try (Hook.Closeable ignored = Mpc.onThisThread(config)) {
      assertThat(rows(connection, TRIANGLES)).containsExactly("10");
    }
    assertThat(loads).singleElement().satisfies(load -> assertThat(load).isBetween(1L, 30L));
    assertThat(tasks).hasPositiveValue();
    assertThatThrownBy(() -> config.withServers(0))
        .hasMessageContaining("servers must be from 1 to 65536");
  }

  @Test
  void json() throws Exception {
    RelNode plan = withHep(triangles());
    RelOptCluster cluster = plan.getCluster();
    RelOptSchema catalog = RelOptUtil.findAllTables(plan).get(0).getRelOptSchema();
    // begin example
    RelJsonWriter writer = new RelJsonWriter();
    plan.explain(writer);
    RelNode copy = new RelJsonReader(cluster, catalog, schema).read(writer.asString());
    // end example
    assertThat(RelOptUtil.toString(copy)).isEqualTo(RelOptUtil.toString(plan));
    try (Hook.Closeable ignored = Mpc.onThisThread(config)) {
      assertRunsOnce(copy);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT x.src, count(DISTINCT y.dst), count(*), max(y.src + 1) FROM edges x JOIN edges y ON x.dst = y.src GROUP BY x.src",
        "WITH w AS (SELECT x.src FROM edges x JOIN edges y ON x.dst = y.src ORDER BY 1 LIMIT 7) SELECT * FROM w UNION ALL SELECT * FROM w",
        "SELECT x.src, y.dst FROM edges x, edges y WHERE x.dst = y.src AND x.src < y.dst AND 8 / y.dst IN (2, 4) AND x.src IN (SELECT dst FROM edges)"
      })
  void richerPlansSurviveJson(String sql) throws Exception {
    Planner planner =
        Frameworks.getPlanner(
            Frameworks.newConfigBuilder()
                .defaultSchema(schema)
                .programs(Mpc.logicalProgram(config.withStrategy(Strategy.BINARY).withServers(5)))
                .build());
    RelNode logical = planner.rel(planner.validate(planner.parse(sql))).project();
    RelNode plan = planner.transform(0, logical.getTraitSet(), logical);
    String json =
        RelOptUtil.dumpPlan("", plan, SqlExplainFormat.JSON, SqlExplainLevel.EXPPLAN_ATTRIBUTES);
    RelNode copy =
        new RelJsonReader(
                plan.getCluster(),
                RelOptUtil.findAllTables(logical).get(0).getRelOptSchema(),
                schema)
            .read(json);
    List<String> expected = rows(connection, sql);
    try (Hook.Closeable ignored = Mpc.onThisThread(config)) {
      assertThat(rows(connection.unwrap(RelRunner.class).prepareStatement(copy).executeQuery()))
          .isNotEmpty()
          .containsExactlyInAnyOrderElementsOf(expected);
    }
    assertThat(runs).extracting(JoinStatistics::servers).containsExactly(5);
  }

  @Test
  void testYourRulesBesideOurs() {
    RelOptRule myRule = CoreRules.FILTER_INTO_JOIN;
    // begin example
    Fixtures.forRules()
        .withDiffRepos(DiffRepository.lookup(EmbeddingExamplesTest.class))
        .sql(
            "SELECT e.ename FROM emp e, dept d, bonus b WHERE e.deptno = d.deptno AND e.ename = b.ename")
        .withPreRule(myRule)
        .withRule(Mpc.joinRule(MpcConfig.DEFAULT))
        .check();
    // end example
  }

  @Test
  void theManualShowsExactlyTheseExamples() throws IOException {
    String source =
        Files.readString(
            Path.of("src/test/java/org/calcitempc/planner/EmbeddingExamplesTest.java"));
    String manual = Files.readString(Path.of("../../docs/embedding.md"));
    assertThat(blocks(manual, "```java\n(.*?)```"))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(
            blocks(source, "// begin example\n(.*?) *// end example\n"));
  }

  private static List<String> blocks(String text, String pattern) {
    return Pattern.compile(pattern, Pattern.DOTALL)
        .matcher(text)
        .results()
        .map(block -> block.group(1).replaceAll("\\s+", " ").strip())
        .toList();
  }

  private void assertRunsOnce(RelNode plan) throws SQLException {
    assertThat(RelOptUtil.toString(plan))
        .contains("MultiwayJoin")
        .doesNotContain("HashJoin", "LogicalJoin");
    assertThat(rows(connection.unwrap(RelRunner.class).prepareStatement(plan).executeQuery()))
        .containsExactly("10");
    assertThat(runs).hasSize(1);
  }
}
