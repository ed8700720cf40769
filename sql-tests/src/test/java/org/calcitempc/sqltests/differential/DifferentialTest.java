package org.calcitempc.sqltests.differential;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DifferentialTest {
  private static final int QUERIES = 500;

  @Test
  void randomQueriesGiveDuckDbsAnswers() throws Exception {
    List<String> findings = new ArrayList<>();
    Multiset<String> tally = new Differential(findings::add, Host.DRIVER, false).run(0, QUERIES);

    assertThat(findings).isEmpty();
    assertThat(tally.count("SAME")).isGreaterThan(QUERIES * 95 / 100);
    assertThat(tally.count("operator ran")).isGreaterThan(QUERIES * 70 / 100);
    assertThat(tally.count("operator gave rows")).isGreaterThan(QUERIES * 35 / 100);
    assertThat(tally.count("spilled")).isGreaterThan(QUERIES * 10 / 100);
    assertThat(tally.elementSet())
        .contains("ran hypercube", "ran one_round", "ran multi_round", "ran binary")
        .contains("spilled in Sort", "spilled in Window", "spilled in Except");
  }

  /** Seed 1198 has a faulty filter that stock Calcite plans away, and 221 a count of no columns. */
  @ParameterizedTest
  @CsvSource({"PROGRAM, 1100, 1200", "HEP, 200, 260", "VOLCANO, 5, 17"})
  void embeddedRulesAreRightWhereverStockCalciteIs(Host host, int from, int to) throws Exception {
    List<String> findings = new ArrayList<>();
    Multiset<String> tally = new Differential(findings::add, host, false).run(from, to);

    assertThat(findings).noneMatch(finding -> finding.startsWith("OURS"));
    assertThat(tally.count("operator ran")).isGreaterThan((to - from) / 2);
  }

  /** Under Hep each has a guarded division, and under Volcano a BOOLEAN NOT NULL key. */
  @ParameterizedTest
  @CsvSource({"HEP, 1198", "HEP, 2128", "HEP, 2504", "HEP, 3606", "HEP, 3766", "VOLCANO, 178"})
  void theRulesExposeNoFaultThatTheStockPlanMisses(Host host, int seed) throws Exception {
    List<String> findings = new ArrayList<>();
    Multiset<String> tally = new Differential(findings::add, host, false).run(seed, seed + 1);

    assertThat(findings).isEmpty();
    assertThat(tally.count("SAME")).isOne();
  }

  @Test
  void shrinkingKeepsOnlyTheThrowsThatMatter() {
    Dice smallest =
        Dice.shrink(7, dice -> dice.fork().below(1000) >= 0 && dice.fork().below(1000) > 0);

    assertThat(smallest.fork().below(1000)).isZero();
    assertThat(smallest.fork().below(1000)).isPositive();
  }

  @Test
  void aDivisionStaysAboveTheJoinThatExcludesZero() throws Exception {
    assertSame(
        6199,
        """
        SELECT q
        FROM (
          SELECT 4 / x0.c0 AS q, c0 AS d FROM t2 x0 JOIN (VALUES (1), (2), (4)) v (k) ON c0 = k) t
        JOIN t0 x ON q = x.c1 JOIN t0 y ON q = y.c0 AND x.c0 = y.c0
        JOIN t0 z ON d = z.c0 AND x.c1 = z.c0 AND y.c0 = z.c0
        WHERE EXISTS (SELECT c0 FROM t0 UNION ALL SELECT c0 FROM t0 WHERE c0 < q)""");
  }

  @Test
  void aDivisionStaysAboveAJoinThatIsLeftToCalcite() throws Exception {
    assertSame(
        52015,
        """
        SELECT x.c0, q FROM t0 x
        LEFT JOIN (
          SELECT 4 / x0.c0 AS q, c0 AS d FROM t0 x0 JOIN (VALUES (1), (2), (4)) v (k) ON c0 = k) t
          ON x.c0 = q AND x.c0 = d""");
  }

  @Test
  void aColumnThatIsNotNullMatchesNoNullInAnEarlierRound() throws Exception {
    assertSame(
        23848,
        """
        SELECT w.c0 FROM t1 w
        JOIN (t1 x JOIN t3 y ON x.c4 = y.c4)
          ON (w.c1 IS NOT DISTINCT FROM y.c0) AND w.c0 = NULLIF(x.c0, x.c1)
        JOIN t1 z ON x.c0 = z.c0 AND x.c2 = z.c2
        WHERE MOD(y.c1 + w.c1, 2) = 0 AND y.c4 IN (SELECT c0 FROM t0)""");
  }

  @Test
  void aRowOfNullsReachesBothEngines() throws Exception {
    assertSame(525909, "SELECT * FROM t0");
  }

  /** Runs a query on the tables, and with the options, of a seed. */
  private static void assertSame(long seed, String sql) throws Exception {
    Query query = new Query(sql, false);
    try (Database database = new Database(seed / Differential.QUERIES_PER_DATABASE, Host.DRIVER)) {
      assertThat(query.runPrepared(database.connect(database.options(seed))))
          .isEqualTo(query.runInline(database.duckDb(), Integer.MAX_VALUE));
    }
  }
}
