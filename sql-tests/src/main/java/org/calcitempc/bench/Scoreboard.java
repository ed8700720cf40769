package org.calcitempc.bench;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Prints timings as a Markdown table, checks the answers, and sums up the ratios. */
final class Scoreboard {
  private final List<Contender> engines;
  private final PrintStream out;
  private final List<Row> rows = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private boolean failed;

  /** One query on one data set. */
  record Row(String data, String query, Map<Contender, Timing> timings) {
    /** Returns the time of the fastest of some engines over this project's time. */
    OptionalDouble ratio(Contender... others) {
      Timing own = timings.get(Contender.MPC);
      return Stream.of(others)
          .flatMap(engine -> Stream.ofNullable(timings.get(engine)))
          .flatMap(other -> Stream.ofNullable(own == null ? null : other.millis() / own.millis()))
          .mapToDouble(ratio -> ratio)
          .min();
    }

    OptionalDouble overPeers() {
      return ratio(Contender.DUCKDB, Contender.KUZU);
    }
  }

  Scoreboard(List<Contender> engines, PrintStream out) {
    this.engines = engines;
    this.out = out;
    StringBuilder header = new StringBuilder("| data | query |");
    engines.forEach(engine -> header.append(' ').append(nameOf(engine)).append(" ms |"));
    out.println(header + " best peer / mpc | answer |");
    out.println("|---|---|" + "--:|".repeat(engines.size() + 1) + "---|");
  }

  static String nameOf(Contender engine) {
    return engine.name().toLowerCase(Locale.ROOT);
  }

  List<Row> rows() {
    return rows;
  }

  /** Returns whether this project gave a wrong answer, or none. */
  boolean failed() {
    return failed;
  }

  /** Adds a row. Without an expected answer, that of the last other engine that has one stands. */
  void add(Row row, @Nullable Answer expected) {
    rows.add(row);
    Answer reference = expected;
    String verdict = "as expected";
    for (Contender peer : List.of(Contender.DUCKDB, Contender.KUZU, Contender.OFF)) {
      Timing timing = row.timings().get(peer);
      if (reference == null && timing != null && timing.answer() != null) {
        reference = timing.answer();
        verdict = "as " + nameOf(peer);
      }
    }
    StringBuilder line = new StringBuilder("| " + row.data() + " | " + row.query() + " |");
    for (Contender engine : engines) {
      Timing timing = row.timings().get(engine);
      String cell = "";
      if (timing != null) {
        Answer answer = timing.answer();
        boolean wrong = answer != null && reference != null && !answer.matches(reference);
        cell =
            answer != null
                ? format(timing.millis())
                : "timeout".equals(timing.fault()) ? "timeout" : "failed";
        verdict = wrong ? nameOf(engine) + " DIFFERS" : verdict;
        failed |= engine == Contender.MPC && (wrong || answer == null);
        if (wrong || cell.equals("failed")) {
          Object what = wrong ? answer + ", not " + reference : timing.fault();
          notes.add("%s, %s, %s: %.300s".formatted(row.data(), row.query(), nameOf(engine), what));
        }
      }
      line.append(' ').append(cell).append(" |");
    }
    OptionalDouble ratio = row.overPeers();
    out.printf(
        "%s %s | %s |%n",
        line,
        ratio.isEmpty() ? "" : format(ratio.getAsDouble()),
        reference == null ? "unchecked" : verdict);
  }

  /**
   * Prints the geometric means.
   *
   * @param acyclic the queries to leave out of a second mean
   */
  void summarise(List<String> acyclic) {
    out.println();
    mean("best peer / mpc", rows, Row::overPeers);
    List<Row> cyclic = rows.stream().filter(row -> !acyclic.contains(row.query())).toList();
    if (cyclic.size() < rows.size()) {
      mean("best peer / mpc, cyclic queries", cyclic, Row::overPeers);
    }
    for (Contender engine : engines) {
      if (engine != Contender.MPC) {
        mean(nameOf(engine) + " / mpc", rows, row -> row.ratio(engine));
      }
    }
    notes.forEach(out::println);
  }

  private void mean(String label, List<Row> among, Function<Row, OptionalDouble> ratio) {
    double[] ratios =
        among.stream().flatMapToDouble(row -> ratio.apply(row).stream()).sorted().toArray();
    double logs = 0;
    for (double value : ratios) {
      logs += Math.log(value);
    }
    if (ratios.length > 0) {
      out.printf(
          "%s: geometric mean %s, least %s, over %d queries%n",
          label, format(Math.exp(logs / ratios.length)), format(ratios[0]), ratios.length);
    }
  }

  static String format(double value) {
    return String.format(Locale.ROOT, value < 3 ? "%.2f" : value < 100 ? "%.1f" : "%,.0f", value);
  }
}
