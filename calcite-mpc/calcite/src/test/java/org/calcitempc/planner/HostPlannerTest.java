package org.calcitempc.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.calcitempc.testing.Database.row;
import static org.calcitempc.testing.Database.rows;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.runtime.Hook;
import org.apache.calcite.schema.SchemaPlus;
import org.apache.calcite.tools.Frameworks;
import org.apache.calcite.tools.Planner;
import org.calcitempc.Strategy;
import org.calcitempc.testing.MemoryTable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What our program does to a host's plan and planner, besides replacing joins. */
class HostPlannerTest {
  private static final String PATHS = "(SELECT x.a, y.b FROM e x JOIN e y ON x.b = y.a)";

  private final List<JoinStatistics> runs = new ArrayList<>();
  private final MpcConfig config =
      MpcConfig.DEFAULT.withStrategy(Strategy.HYPERCUBE).withListener(runs::add);
  private Connection connection;
  private SchemaPlus schema;

  @BeforeEach
  void connect() throws SQLException {
    connection = DriverManager.getConnection("jdbc:calcite:");
    schema = connection.unwrap(CalciteConnection.class).getRootSchema();
    List<Object[]> edges = List.of(row(0, 1), row(0, 1), row(1, 2), row(2, 3), row(3, 4));
    schema.add("E", new MemoryTable("A INTEGER, B INTEGER", edges));
  }

  @AfterEach
  void close() throws SQLException {
    connection.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "SELECT count(*) FROM %s p, (SELECT * FROM e WHERE a <> 0 AND b / a > 1) q"
            + " WHERE p.a = q.a|1",
        "SELECT count(*) FROM %s p FULL JOIN (SELECT a FROM e) q ON p.b < q.a - 9|9",
        "SELECT a FROM %s UNION SELECT a + 9 FROM e ORDER BY 1 LIMIT 1 OFFSET 2|2"
      })
  void aPlanWithAMultiwayJoinAvoidsCalcitesFaults(String sql, String expected) throws SQLException {
    try (Hook.Closeable ignored = Mpc.onThisThread(config)) {
      assertThat(rows(connection, sql.formatted(PATHS))).containsExactly(expected);
    }
    assertThat(runs).isNotEmpty();
  }

  @Test
  void aPlanWithoutOneIsCalcitesOwn() throws SQLException {
    String sql =
        "EXPLAIN PLAN FOR SELECT x.a FROM e x LEFT JOIN e y ON x.b = y.a"
            + " WHERE x.a <> 0 AND x.b / x.a > 1 UNION SELECT b FROM e ORDER BY 1";
    List<String> stock = rows(connection, sql);

    try (Hook.Closeable ignored = Mpc.onThisThread(config)) {
      assertThat(rows(connection, sql)).isEqualTo(stock);
    }
  }

  @Test
  void thePlannerKeepsItsRules() throws Exception {
    Planner planner =
        Frameworks.getPlanner(
            Frameworks.newConfigBuilder()
                .defaultSchema(schema)
                .programs(Mpc.program(config))
                .build());
    RelNode logical = planner.rel(planner.validate(planner.parse("SELECT * FROM " + PATHS))).rel;
    RelOptPlanner volcano = logical.getCluster().getPlanner();
    List<RelOptRule> before = volcano.getRules();

    planner.transform(0, logical.getTraitSet().replace(EnumerableConvention.INSTANCE), logical);

    assertThat(volcano.getRules())
        .containsAll(before)
        .noneMatch(rule -> rule.getClass().getPackageName().endsWith("internal.rules"))
        .filteredOn(rule -> rule.toString().contains("MergeJoin"))
        .hasSize(1);
  }
}
