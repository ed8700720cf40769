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

  /** A list of texts, and one of numbers that may be NULL. */
  private static final String LIST_CALLS =
      """
      len(L); array_length(N); list_contains(L, t); contains(N, 2); list_position(L, t); list_position(N, 2.0); \
      list_extract(L, m); list_slice(L, m, n); list_reverse(N); list_sort(N); list_sort(list_distinct(N)); \
      list_min(N); list_max(L); array_to_string(L, '-'); array_to_string(N, ''); n = ANY(ARRAY[m, 2]); \
      m = ANY(range(3)); range(m, n); generate_series(m, n, -2); range(m)\
      """
          .replaceAll("\\bL\\b", "string_split(s, 'a')")
          .replaceAll("\\bN\\b", "ARRAY[m, n, 2]");

  private static final String MORE_CALLS =
      """
      len(s); strlen(s); bit_length(s); unicode(s); hex(s); to_hex(m); sha1(s); sha256(s); strip_accents(s); \
      levenshtein(replace(replace(s, 'é', ''), '😀', ''), 'ab'); lcase(s); trim(s, t); typeof(s || d); typeof(d); \
      regexp_split_to_array(s, '[ ,]+'); regexp_extract_all(s, 'a(b)?', 1); regexp_extract_all(s, '[^a]+'); \
      format('{} {{{}}} {}', s, m, d); format('{1:>5}/{0:04d}/{2:.2f}/{1:4}', m, t, n / 8e0); format('{:,}', m * 1000000); \
      printf('%s %d%% %5.1f %-4s/%03d %x %.2e', s, m, n / 4e0, 'a', m, abs(n) * 100, m * 1e5); \
      trunc(m / 4e0); trunc(m * 0.75); sinh(m); cosh(m); tanh(m); isnan(m / (0e0 * n)); isinf(m / 0e0); isfinite(1e0 / m); \
      gcd(m * 6, n * 4); lcm(m, n); xor(m, n); day(d); weekofyear(d); isodow(d); weekday(d); isoyear(d); \
      decade(d); century(d); strftime('%Y', d); try_strptime(t, '%d'); date_add(d, INTERVAL '1' MONTH); \
      date_diff('day', '2000-01-01', d); epoch_ms(m * 86400001); make_timestamp(2000 + m, 2, 3, 4, 5, 6.25); \
      extract(day FROM age(d, e)); date_part('month', age(e, d)); extract(year FROM age(d, DATE '2000-02-29'))\
      """;

  /** Of timestamps with microseconds. */
  private static final String FINE_CALLS =
      """
      concat(u); epoch(u); date_part('epoch', u); date_part('dow', u); date_part('isodow', u); \
      date_part('doy', u); date_part('isoyear', u); greatest(u, v); date_diff('day', d + 1, x.u); \
      strftime(u, '%Y-%m-%dT%H:%M:%S.%f %g %I %p %A %B'); \
      strptime(strftime(u, '%b %d %Y %I:%M:%S.%f %p'), '%b %d %Y %I:%M:%S.%f %p'); \
      date(u); millisecond(u); microsecond(u); epoch_ms(u); epoch(u - v); u - v > INTERVAL '1' HOUR; \
      time_bucket(INTERVAL '15' MINUTE, u); time_bucket(INTERVAL '7' DAY, u); time_bucket(INTERVAL '5' MONTH, u); \
      extract(hour FROM age(u, v)); extract(day FROM age(u, v)); epoch(to_timestamp(m / 8e0)); concat(make_time(1, 2, abs(m) / 64e0)); \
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
    List<String> calls =
        new ArrayList<>(
            List.of(String.join("; ", CALLS, MORE_CALLS, LIST_CALLS, FINE_CALLS).split("; ")));
    for (String unit : PERIODS) {
      Stream.of(
              "date_trunc('%s', u)",
              "date_part('%s', u)", "date_diff('%s', u, v)", "date_sub('%s', u, v)")
          .forEach(call -> calls.add(call.replace("%s", unit)));
    }
    compare(empty, "", calls, "id, s, t, m, n, d, e, u, v", 300);
  }

  @Test
  void inCalcitesOperators(@TempDir Path empty) throws SQLException {
    compare(empty, "strategy=off", List.of(CALLS.split("; ")), "id, s, t, m, n, d, e", 30);
    compare(
        empty,
        "strategy=off",
        List.of((MORE_CALLS + "; " + LIST_CALLS).split("; ")),
        "id, s, t, m, n, d, e",
        30);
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
            "to_date('x', 'YYYY') -> Cannot read 'x'",
            "format('{} {}', s) -> no value for the place at position 4",
            "printf('%d', s) -> Cannot print a as %d",
            "age(DATE '2024-01-01') -> Take a part",
            "list_contains(ARRAY[1], s) -> Cannot look for",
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
  void thoseThatOnlyPostgresHas(@TempDir Path empty) throws SQLException {
    String sql =
        """
        SELECT to_char(TIMESTAMP '2024-02-09 15:04:05.123456', 'YYYY-MM-DD HH24:MI:SS.US Mon Q'), to_date('9.2.2024', 'DD.MM.YYYY'),
          to_timestamp('2024-02-09 15', 'YYYY-MM-DD HH24'), format('%s and %s', 'a', 1.50), btrim('xax', 'x')""";
    try (Connection connection = new Folder(empty).connect("")) {
      assertThat(Rows.ordered(connection, sql))
          .containsExactly(
              "2024-02-09 15:04:05.123456 Feb 1|2024-02-09|2024-02-09 15:00:00.0|a and 1.50|a");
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
