package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.primitives.Doubles;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The aggregates and the functions that make rows give what DuckDB's give. */
class AggregatesTest {
  private static final List<String> TEXTS = List.of("a", "b", "B", "é", "😀", "a,b", "long text");

  /**
   * Of a text {@code s}, an integer {@code n}, a decimal {@code p}, a double {@code x} and so on.
   */
  private static final String ANYWHERE =
      """
      string_agg(s, '/' ORDER BY id); string_agg(s ORDER BY n DESC NULLS FIRST, id); \
      string_agg(n, '' ORDER BY s NULLS LAST, id); string_agg(nullif(s, 'a') || '', '😀' ORDER BY id DESC); \
      array_agg(n ORDER BY id DESC); list(s ORDER BY x NULLS LAST, id); median(n); median(x); median(s); median(d); \
      median(u); quantile_cont(n, 0.3); quantile_cont(x, 1); quantile_disc(n, 0.28); quantile_disc(s, 0); \
      quantile_disc(u, 0.9); arg_min(s, id); arg_max(u, id); max_by(id, -1e0 - id + 0 * n); min_by(n, -id); \
      first(n ORDER BY id); last(s ORDER BY n NULLS LAST, id); any_value(n ORDER BY id DESC); \
      mode(n * 0); product(1 + n / 1000e0); bool_or(n > 7); bool_and(n > -7); count_if(n > 2); \
      corr(n, p); corr(x, n); covar_pop(n, p); covar_samp(x, n); regr_slope(p, n); regr_slope(x, n); \
      regr_intercept(p, n); regr_r2(n, x); regr_avgx(n, p); regr_avgy(x, n); regr_sxx(n, p); regr_syy(x, n); \
      regr_sxy(n, p); stddev(n); stddev(x); var_pop(x); stddev_pop(p); variance(n); var_pop(n); avg(n + 9223372036854775000); \
      count(*); sum(n); min(s)\
      """;

  private static final String IN_GROUPS =
      """
      string_agg(DISTINCT s, ',' ORDER BY s DESC); array_agg(DISTINCT n ORDER BY n NULLS FIRST); \
      median(DISTINCT n); stddev(DISTINCT x); var_pop(DISTINCT n); sum(n ORDER BY id); \
      count(DISTINCT s ORDER BY s); percentile_cont(0.25) WITHIN GROUP (ORDER BY n DESC); \
      percentile_disc(0.6) WITHIN GROUP (ORDER BY s); percentile_disc(0.3) WITHIN GROUP (ORDER BY n DESC); \
      quantile_disc(n, [0.1, 0.9]); regr_count(x, n); count(DISTINCT s); count()\
      """;

  private static Connection duckDb;
  private static Connection ours;

  @BeforeAll
  static void open(@TempDir Path path) throws IOException, SQLException {
    Random random = new Random(11);
    List<String> lines = new ArrayList<>();
    for (int id = 0; id < 120; id++) {
      LocalDate day = LocalDate.ofEpochDay(random.nextInt(20_000));
      lines.add(
          Stream.of(
                  random.nextInt(1 + random.nextInt(25)),
                  "g" + random.nextInt(3),
                  '"' + TEXTS.get(random.nextInt(TEXTS.size())) + '"',
                  random.nextInt(-9, 10),
                  BigDecimal.valueOf(random.nextInt(-999, 999), 2),
                  random.nextInt(-999, 999) / 8.0 + "e0",
                  day,
                  day + " 10:20:30." + 20 * random.nextInt(5_000, 50_000))
              .map(value -> random.nextInt(7) == 0 ? "" : value.toString())
              .collect(Collectors.joining(",", id + ",", "")));
    }
    Folder folder =
        new Folder(path)
            .table("t", "id,k,g,s,n,p,x,d,u", lines.toArray(String[]::new))
            .table("pairs", "j,w", "0,1", "1,1", "2,2", "3,2", "99,3");
    duckDb = DuckDb.open(1);
    DuckDb.loadCsv(duckDb, path);
    ours = folder.connect("");
  }

  @AfterAll
  static void close() throws SQLException {
    duckDb.close();
    ours.close();
  }

  /** Compares calls one by one, in a query that has a place for them and a full ORDER BY. */
  private static void compare(String query, String calls, String suffix) throws SQLException {
    List<String> each = List.of(calls.split("; "));
    String sql =
        query.formatted(each.stream().map(call -> call + suffix).collect(Collectors.joining(", ")));
    List<String> expected = Rows.ordered(duckDb, sql);
    List<String> actual = Rows.ordered(ours, sql);
    assertThat(actual).hasSameSizeAs(expected);
    Map<String, String> faults = new TreeMap<>();
    for (int row = 0; row < expected.size(); row++) {
      String[] right = expected.get(row).split("\\|", -1);
      String[] given = actual.get(row).split("\\|", -1);
      for (int i = 0; i < each.size(); i++) {
        if (!isClose(right[i], given[i])) {
          faults.putIfAbsent(
              each.get(i), "in row %d is %s, not %s%n".formatted(row, right[i], given[i]));
        }
      }
    }
    assertThat(faults).as(query + suffix).isEmpty();
  }

  private static boolean isClose(String right, String given) {
    Double a = Doubles.tryParse(right);
    Double b = Doubles.tryParse(given);
    return right.equals(given)
        || (a != null && b != null && Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(a)));
  }

  private static void assertSame(String statements) throws SQLException {
    for (String sql : statements.split(";\n")) {
      assertThat(Rows.sorted(ours, sql)).as(sql).isEqualTo(Rows.sorted(duckDb, sql));
    }
  }

  @Test
  void inGroups() throws SQLException {
    String calls = ANYWHERE + "; " + IN_GROUPS;
    compare("SELECT %s FROM t GROUP BY k ORDER BY k NULLS LAST", calls, "");
    compare("SELECT %s FROM t WHERE id < 0", calls, "");
    compare(
        "SELECT %s FROM pairs LEFT JOIN t ON j = k GROUP BY w, g ORDER BY w, g NULLS LAST",
        calls, " FILTER (WHERE p > -5)");
    compare(
        "SELECT %s FROM t GROUP BY ROLLUP (g) ORDER BY grouping(g), g NULLS LAST",
        "median(n); corr(x, n); count(*); string_agg(s ORDER BY id)", "");
  }

  @Test
  void inWindows() throws SQLException {
    String query = "SELECT %s FROM t ORDER BY id";
    compare(
        query,
        ANYWHERE + "; approx_count_distinct(g); avg(DISTINCT n + 9223372036854775000)",
        " OVER (PARTITION BY k)");
    // DuckDB has no FILTER for these two.
    String filtered = ANYWHERE.replaceAll("(first|last)\\([^;]*; ", "");
    compare(query, filtered, " FILTER (WHERE p > -5) OVER (PARTITION BY g ORDER BY k NULLS LAST)");
    compare(
        query,
        ANYWHERE,
        " OVER (PARTITION BY g ORDER BY id ROWS BETWEEN 6 PRECEDING AND 1 PRECEDING)");
  }

  @Test
  void inGroupsOfManyBatches() throws SQLException {
    String query =
        "SELECT %s FROM (SELECT i, i * 7919 %% 10007 AS v FROM range(60000) r(i)) GROUP BY least(i, 25000) - least(i, 25000) %% 5000, CASE WHEN i < 9000 THEN i %% 999 END ORDER BY min(i)";
    compare(query, "median(v); md5(string_agg(v, '' ORDER BY i DESC)); sum(v)", "");
    compare(
        query,
        "first(v ORDER BY v % 100, i); last(i ORDER BY v, i); arg_max(i, v * 100000 + i)",
        "");
  }

  @Test
  void inSubQueries() throws SQLException {
    assertSame(
        """
        SELECT j, (SELECT string_agg(s, '' ORDER BY id DESC) FROM t WHERE k = j) FROM pairs;
        SELECT j FROM pairs WHERE w < (SELECT median(n) + count(*) FROM t WHERE k > j);
        SELECT g, string_agg(s), first(n), count(*) FROM (SELECT * FROM t ORDER BY id DESC) GROUP BY g;
        SELECT g FROM t GROUP BY g HAVING median(n) > -5 ORDER BY median(n), g NULLS LAST LIMIT 2;
        SELECT mode(g), mode() WITHIN GROUP (ORDER BY k), avg(d) FROM t WHERE random() < 2;
        SELECT epoch(avg(d - TIMESTAMP '2000-01-01 00:00:00')), avg(u) FROM t WHERE id < 2""");
  }

  @Test
  void seriesAndUnnest() throws SQLException {
    assertSame(
        """
        SELECT * FROM generate_series(3), range(5, -5, -3), range(2, 3) r(i);
        SELECT range, generate_series(1, range), range(range, 0, -2) FROM range(4);
        SELECT * FROM generate_series(9223372036854775805, 9223372036854775807);
        SELECT * FROM generate_series(DATE '2024-01-31', DATE '2024-05-29', INTERVAL '1' MONTH);
        SELECT * FROM range(TIMESTAMP '2024-01-02 00:00:00', DATE '2024-01-01', '-6 hours');
        SELECT id, i FROM t, generate_series(1, n) r(i);
        SELECT id, i FROM t JOIN range(n) r(i) ON i <> k WHERE i > 1;
        SELECT id, i FROM t LEFT JOIN LATERAL range(n) r(i) ON TRUE;
        SELECT id, w, i FROM t, unnest(string_split(s, ',')) WITH ORDINALITY r(w, i);
        SELECT id, unnest(string_split(s, '')) || '!', row_number() OVER (ORDER BY id) FROM t;
        SELECT id, unnest(string_split(s, ',')), unnest(range(n)) FROM t;
        SELECT count(*) FROM (SELECT unnest(range(n)) FROM t);
        SELECT DISTINCT unnest(ARRAY[1, 1, NULL]);
        SELECT j, count(*), sum(i * p) FROM pairs, unnest(range(j * 3000, 0, -7)) WITH ORDINALITY r(i, p) GROUP BY j;
        SELECT g, unnest(array_agg(d)) FROM t GROUP BY g;
        SELECT id, (SELECT sum(i) FROM generate_series(1, n) r(i)) FROM t;
        SELECT id FROM t WHERE n IN (SELECT unnest(range(j)) FROM pairs WHERE w = 2)""");
    assertThat(Rows.ordered(ours, "SELECT i FROM generate_series(1, 2000000000) i LIMIT 2"))
        .containsExactly("1", "2");
  }

  @Test
  void sumsLoseNoDigits() throws SQLException {
    assertThat(Rows.ordered(ours, "SELECT epoch(sum(i * INTERVAL '1' HOUR)) FROM range(3) r(i)"))
        .containsExactly("10800");
    assertThat(
            Rows.ordered(
                ours,
                "SELECT var_samp(i + 9000000000000000000), corr(i + 1e15, -i) FROM range(5) r(i)"))
        .containsExactly("2.5|-1");
  }

  /** The offsets are added exactly, so the answer is that for the integers. */
  @ParameterizedTest
  @ValueSource(strings = {"1e9", "-4e15", "1099511627000.0009765625e0"})
  void variancesOfDoublesIgnoreAnOffset(String offset) throws SQLException {
    String calls =
        "stddev(v), var_pop(v), variance(v) FILTER (WHERE i > 7), corr(v, i), regr_slope(i, v)";
    for (String query :
        List.of(
            "SELECT "
                + calls
                + ", stddev(DISTINCT v) FROM %s GROUP BY ROLLUP (mod(i, 3)) ORDER BY count(*), min(i)",
            "SELECT " + calls + " FROM %s JOIN pairs ON w = mod(i, 3) GROUP BY w ORDER BY w",
            "SELECT stddev(v) OVER (ORDER BY i ROWS 20 PRECEDING) FROM %s ORDER BY i LIMIT 50")) {
      String rows = "(SELECT i, i * 7919 %% 1009 + %s AS v FROM range(5000) r(i))";
      List<String> expected = Rows.ordered(duckDb, query.formatted(rows.formatted("0")));
      List<String> actual = Rows.ordered(ours, query.formatted(rows.formatted(offset)));
      assertThat(String.join("|", actual).split("\\|"))
          .as(query)
          .usingElementComparator((given, right) -> isClose(right, given) ? 0 : 1)
          .containsExactly(String.join("|", expected).split("\\|"));
    }
  }

  @Test
  void aConstantHasNoVariance() throws SQLException {
    assertThat(
            Rows.ordered(
                ours,
                "SELECT variance(0.1e0 + 0 * i) = 0, stddev(1e100 / 3 + i) = 0 FROM range(99999) r(i)"))
        .containsExactly("true|true");
  }

  @Test
  void withParameters() throws SQLException {
    String sql =
        "SELECT quantile_disc(i, ?), string_agg(i, ? ORDER BY i), list_contains(list(i), ?) FROM range(?) r(i)";
    try (PreparedStatement statement = ours.prepareStatement(sql)) {
      statement.setDouble(1, 0.5);
      statement.setString(2, "-");
      statement.setInt(3, 2);
      statement.setInt(4, 3);
      assertThat(Rows.read(statement.executeQuery())).containsExactly("1|0-1-2|true");
    }
  }

  @Test
  void whenTheRowsDoNotFitTheBudget(@TempDir Path path) throws SQLException {
    String sql =
        """
        SELECT i % 3, median(m), first(m ORDER BY i DESC), sum(m) FROM (
          SELECT i, median(i * 7919 % 1009) OVER (ORDER BY i - i % 2 RANGE 9 PRECEDING) AS m FROM range(20000) r(i))
        GROUP BY 1""";
    try (Connection tight = new Folder(path).connect("memory=256k")) {
      assertThat(Rows.sorted(tight, sql)).isEqualTo(Rows.sorted(duckDb, sql));
    }
  }

  @Test
  void underStrategyOff(@TempDir Path path) throws IOException, SQLException {
    try (Connection off =
        new Folder(path).table("t", "n,x", "1,-1e0", "2,-2e0", "6,-6e0").connect("strategy=off")) {
      assertThat(Rows.ordered(off, "SELECT corr(n, x), variance(n), count_if(n > 1) FROM t"))
          .containsExactly("-1|7|2");
      assertThat(Rows.ordered(off, "SELECT median(n), arg_max(n, x) FROM t"))
          .containsExactly("2|1");
      assertThat(Rows.sorted(off, "SELECT unnest(range(n)) FROM t WHERE n < 3"))
          .containsExactly("0", "0", "1");
    }
  }

  @Test
  void mistakesAreNamed() {
    List<String> cases =
        List.of(
            "mediann(n) FROM t -> did you mean 'median'?",
            "product(s) FROM t -> Supported form: PRODUCT(NUMERIC)",
            "quantile_cont(n, 2) FROM t -> between 0 and 1",
            "quantile_cont(n, x) FROM t -> must be a constant",
            "median(DISTINCT n) OVER (ORDER BY id) FROM t -> the whole partition for DISTINCT",
            "* FROM range(1, 5, 0) -> must not be 0",
            "* FROM range(1e3) -> Supported form(s): RANGE(INTEGER, [INTEGER], [INTEGER])",
            "* FROM range(9000000000) -> A series may have",
            "sum(unnest(range(n))) FROM t -> UNNEST may stand",
            "id FROM t WHERE unnest(range(n)) = 1 -> UNNEST may stand");
    for (String each : cases) {
      String[] parts = each.split(" -> ", 2);
      assertThatThrownBy(() -> Rows.ordered(ours, "SELECT " + parts[0]))
          .hasMessageContaining(parts[1]);
    }
  }
}
