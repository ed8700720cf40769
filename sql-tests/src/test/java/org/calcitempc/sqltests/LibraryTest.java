package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The everyday functions give what DuckDB's give. */
class LibraryTest {
  private static final List<String> LETTERS =
      List.of("a", "a", "b", "B", " ", ",", "1", "é", "😀", "%");
  private static final List<String> PERIODS =
      List.of(
          "year",
          "quarter",
          "month",
          "week",
          "day",
          "hour",
          "minute",
          "second",
          "millisecond",
          "microsecond");

  /** Of texts {@code s} and {@code t}, small numbers {@code m} and {@code n}, and so on. */
  private static final String CALLS =
      """
      length(s); substr(s, m); substr(s, m, n); substr(s, 2, 3); substr(s, 3); left(s, m); \
      right(s, m); lpad(s, m, t || 'x'); rpad(s, m, 'é😀'); ltrim(s); rtrim(s); ltrim(s, t); \
      rtrim(s, t); repeat(s, m); reverse(s); translate(s, t, 'x😀'); split_part(s, t, m); \
      strpos(s, t); instr(s, t); starts_with(s, t); ends_with(s, t); contains(s, t); \
      starts_with(s, 'a'); ends_with(s, '%'); contains(s, 'é'); chr(m + 230); md5(s); \
      concat(s, m, t); concat(d, '/', m * 0.25, '/', m > n, '/', m / 4e0); concat_ws(t, s, m, s); \
      cardinality(string_split(s, ifnull(t, 'b'))); string_split(s, ',')[1]; s ILIKE 'A%b'; s NOT ILIKE t; \
      regexp_matches(s, '^a+b?$'); regexp_matches(s, 'b.', 'i'); regexp_full_match(s, '[[:alpha:] ]*'); \
      regexp_extract(s, 'a(b|,)?'); regexp_extract(s, 'a(b|,)?', 1); regexp_replace(s, 'a', t); \
      regexp_replace(s, '(a)(.)', '\\2$\\1', 'g'); regexp_replace(s, 'a*', '-', 'g'); \
      ifnull(m, n); if(m > n, s, t); greatest(m, n, 1); least(s, t); TRY_CAST(t AS INTEGER); \
      TRY_CAST(m * 50 AS TINYINT); CAST(m AS TEXT); pow(2, m); log(m + 9); log(2, m + 9); log2(m + 9); \
      d + m; m + d; d - m; d - DATE '2000-03-01'; dayname(d); monthname(d); \
      make_date(2000 + m, 2, 28); date_trunc('week', d); date_diff('month', d, e); \
      strftime(d, '%d.%m.%y %j %a %b %-d %G-%V-%u %%'); \
      strptime(strftime(d, '%-d/%-m/%Y'), '%d/%m/%Y'); strptime(strftime(d, '%Y%m%d'), '%Y%m%d')\
      """;

  /** Of timestamps with microseconds. */
  private static final String FINE_CALLS =
      """
      concat(u); epoch(u); date_part('epoch', u); date_part('dow', u); date_part('isodow', u); \
      date_part('doy', u); date_part('isoyear', u); greatest(u, v); date_diff('day', d + 1, x.u); \
      strftime(u, '%Y-%m-%dT%H:%M:%S.%f %g %I %p %A %B'); \
      strptime(strftime(u, '%b %d %Y %I:%M:%S.%f %p'), '%b %d %Y %I:%M:%S.%f %p'); \
      TRY_CAST(concat(u, t) AS TIMESTAMP) = u OR t <> ''\
      """;

  private final Random random = new Random(7);

  private String text(int most) {
    return Stream.generate(() -> LETTERS.get(random.nextInt(LETTERS.size())))
        .limit(random.nextInt(most))
        .collect(Collectors.joining("", "'", "'"));
  }

  private String row(int id) {
    LocalDate day = LocalDate.ofEpochDay(random.nextInt(-400, 20_000));
    LocalDateTime time = day.atStartOfDay().plusNanos(1000 * random.nextLong(86_400_000_000L));
    long later = random.nextLong() >> random.nextInt(18, 60);
    DateTimeFormatter micros = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSSSSS");
    return Stream.of(
            text(9),
            text(3),
            random.nextInt(-6, 8),
            random.nextInt(-3, 6),
            "DATE '" + day + "'",
            "DATE '" + day.plusDays(random.nextInt(-70, 70)) + "'",
            "TIMESTAMP '" + micros.format(time) + "'",
            "TIMESTAMP '" + micros.format(time.plusNanos(1000 * later)) + "'")
        .map(value -> id > 0 && random.nextInt(12) == 0 ? "NULL" : value.toString())
        .collect(Collectors.joining(", ", "(" + id + ", ", ")"));
  }

  private void compare(Path empty, String options, List<String> calls, String columns, int rows)
      throws SQLException {
    List<String> values = new ArrayList<>();
    for (int id = 0; id < rows; id++) {
      String row = row(id);
      values.add(columns.endsWith("v") ? row : row.replaceAll("(, [^,]*){2}\\)$", ")"));
    }
    String from = " FROM (VALUES " + String.join(", ", values) + ") x(" + columns + ") ORDER BY id";
    String sql = "SELECT " + String.join(", ", calls) + from;
    try (Connection duckDb = DuckDb.open(1);
        Connection ours = new Folder(empty).connect(options)) {
      List<String> expected = Rows.ordered(duckDb, sql.replace("cardinality", "len"));
      List<String> actual = Rows.ordered(ours, sql);
      List<String> faults = new ArrayList<>();
      for (int i = 0; i < calls.size(); i++) {
        for (int id = 0; id < rows; id++) {
          String right = expected.get(id).split("\\|", -1)[i];
          String given = actual.get(id).split("\\|", -1)[i];
          if (!given.equals(right)) {
            faults.add(
                "%s of %s is '%s', not '%s'%n"
                    .formatted(calls.get(i), values.get(id), right, given));
            break;
          }
        }
      }
      assertThat(faults).isEmpty();
    }
  }

  @Test
  void onVectors(@TempDir Path empty) throws SQLException {
    List<String> calls = new ArrayList<>(List.of((CALLS + "; " + FINE_CALLS).split("; ")));
    for (String unit : PERIODS) {
      Stream.of("date_trunc('%s', u)", "date_part('%s', u)", "date_diff('%s', u, v)")
          .forEach(call -> calls.add(call.replace("%s", unit)));
    }
    compare(empty, "", calls, "id, s, t, m, n, d, e, u, v", 300);
  }

  @Test
  void inCalcitesOperators(@TempDir Path empty) throws SQLException {
    compare(empty, "strategy=off", List.of(CALLS.split("; ")), "id, s, t, m, n, d, e", 30);
  }

  @Test
  void mistakesAreNamed(@TempDir Path path) throws IOException, SQLException {
    List<String> cases =
        List.of(
            "lenght(s) -> did you mean 'length'?",
            "length(1) -> Supported form(s): LENGTH(VARCHAR)",
            "date_trunc('moon', DATE '2024-01-01') -> Unknown unit 'moon'",
            "strftime(DATE '2024-01-01', '%Q') -> Unknown field '%Q'",
            "strptime('2023-02-29', '%F') -> Cannot read '2023-02-29'",
            "regexp_matches(s, '(') -> Invalid regular expression '('",
            "regexp_replace(s, 'a', '\\1') -> the number of a group",
            "make_date(2023, 2, 29) -> no date 2023-2-29",
            "repeat(s, 5000000000) -> Cannot make a text",
            "log(0) -> no logarithm");
    try (Connection connection = new Folder(path).table("t", "s,n", "a,1").connect("")) {
      for (String each : cases) {
        String[] parts = each.split(" -> ", 2);
        assertThatThrownBy(() -> Rows.ordered(connection, "SELECT " + parts[0] + " FROM t"))
            .hasMessageContaining(parts[1]);
      }
    }
  }

  @Test
  void theFunctionsThatAConnectionAsksForKeepTheirMeaning(@TempDir Path empty) throws SQLException {
    String sql = "SELECT concat('a', NULL), ROUND(log(100)), split_part('a-b', '-', 2)";
    try (Connection plain = new Folder(empty).connect("");
        Connection mysql = new Folder(empty).connect("fun=mysql")) {
      assertThat(Rows.ordered(plain, sql)).containsExactly("a|2|b");
      assertThat(Rows.ordered(mysql, sql)).containsExactly("NULL|5|b");
    }
  }
}
