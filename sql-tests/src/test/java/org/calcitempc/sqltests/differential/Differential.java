package org.calcitempc.sqltests.differential;

import com.google.common.base.Throwables;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import com.google.common.collect.TreeMultiset;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.calcite.runtime.Hook;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.jdbc.Reports;

/** Compares our answers to random queries with DuckDB's. A seed fixes data, query and options. */
public final class Differential {
  static final int QUERIES_PER_DATABASE = 100;
  private static final int MAX_ROWS = 50_000;

  private final Multiset<String> tally = TreeMultiset.create();
  private final Consumer<String> findings;
  private final Host host;
  private final boolean shrink;

  /** How a comparison ended. */
  enum Verdict {
    /** We gave DuckDB's rows. */
    SAME,
    /** DuckDB refused the query, its result is too long, or a Volcano host searched too long. */
    SKIPPED,
    /** Embedded, we raised an error, as stock Calcite does. */
    STOCK_ERROR,
    /** Embedded, we differ from DuckDB, and give the rows that stock Calcite gives. */
    STOCK_ANSWER,
    /** Embedded, we differ from DuckDB, and stock Calcite differs in another way. */
    STOCK_DIFFERS,
    /** We differ from DuckDB: under the driver in any way, and embedded where stock is right. */
    OURS
  }

  Differential(Consumer<String> findings, Host host, boolean shrink) {
    this.host = host;
    this.findings = findings;
    this.shrink = shrink;
  }

  /** Runs the seeds from the first argument up to the second. */
  public static void main(String[] args) throws IOException, SQLException {
    if (args.length < 2) {
      System.err.println(
          "usage: Differential FIRST_SEED END_SEED [--program|--hep|--volcano] [--shrink]");
      System.exit(2);
    }
    List<String> flags = List.of(args);
    Host host =
        Stream.of(Host.values())
            .filter(one -> flags.contains("--" + one.name().toLowerCase(Locale.ROOT)))
            .findFirst()
            .orElse(Host.DRIVER);
    Differential differential =
        new Differential(System.out::println, host, flags.contains("--shrink"));
    Multiset<String> tally = differential.run(Long.parseLong(args[0]), Long.parseLong(args[1]));
    System.out.println(tally);
    System.exit(tally.contains(Verdict.OURS.name()) ? 1 : 0);
  }

  /** Returns how many queries had each verdict, and what ran in those that had DuckDB's rows. */
  Multiset<String> run(long from, long to) throws IOException, SQLException {
    for (long seed = from; seed < to; ) {
      try (Database database = new Database(seed / QUERIES_PER_DATABASE, host)) {
        for (; seed < to && seed / QUERIES_PER_DATABASE == database.seed(); seed++) {
          check(database, seed);
        }
      }
    }
    return tally;
  }

  private void check(Database database, long seed) throws SQLException {
    String options = database.options(seed);
    Comparison result = compare(database, options, Queries.random(new Dice(seed), database));
    tally.add(result.verdict.name());
    if (result.verdict == Verdict.SAME) {
      count(host.connect(database, options), result.expected.rows);
    } else if (result.verdict != Verdict.SKIPPED) {
      Comparison shown = shrink ? smallest(database, options, seed, result) : result;
      findings.accept(
          "%s seed %d, %s, tables in %s%n%s"
              .formatted(
                  shown.verdict, seed, options, database.describe(shown.query.text()), shown));
    }
  }

  private void count(Connection connection, List<String> rows) throws SQLException {
    List<JoinReport> reports = Reports.last(connection);
    if (!reports.isEmpty()) {
      tally.add("operator ran");
    }
    if (reports.stream().anyMatch(report -> report.outputRows() > 0) && !rows.isEmpty()) {
      tally.add("operator gave rows");
    }
    if (reports.stream().anyMatch(report -> report.spill().bytesWritten() > 0)) {
      tally.add("spilled");
    }
    Reports.lastOperators(connection).stream()
        .filter(operator -> operator.bytesWritten() > 0)
        .map(operator -> "spilled in " + operator.label().name().split(" ", 2)[0])
        .distinct()
        .forEach(tally::add);
    reports.stream().map(report -> "ran " + report.strategy()).distinct().forEach(tally::add);
  }

  private Comparison smallest(Database database, String options, long seed, Comparison first) {
    Map<Query, Boolean> tried = new HashMap<>(Map.of(first.query, true));
    Function<Query, Boolean> stillFails =
        query -> {
          Answer expected = Answer.of(() -> query.runInline(database.duckDb(), MAX_ROWS));
          if (!expected.isUsable()) {
            return false;
          }
          Answer ours = Answer.of(() -> host.run(query, database, options));
          return !ours.equals(expected)
              && ours.error.equals(first.ours.error)
              && (host == Host.DRIVER
                  || compare(database, options, query).verdict == first.verdict);
        };
    Dice dice =
        Dice.shrink(
            seed, trial -> tried.computeIfAbsent(Queries.random(trial, database), stillFails));
    return compare(database, options, Queries.random(dice, database));
  }

  private Comparison compare(Database database, String options, Query query) {
    Answer expected = Answer.of(() -> query.runInline(database.duckDb(), MAX_ROWS));
    if (!expected.isUsable()) {
      return new Comparison(Verdict.SKIPPED, query, expected, expected, expected);
    }
    Answer ours = Answer.of(() -> host.run(query, database, options));
    if (ours.equals(expected)) {
      return new Comparison(Verdict.SAME, query, expected, ours, ours);
    }
    if (ours.error.contains("is too small for this join")
        && options.contains(Database.SMALL_BUDGET)) {
      // A join of many columns rightly asks for more.
      return compare(database, options.replace(Database.SMALL_BUDGET, "memory=256k"), query);
    }
    if (host == Host.VOLCANO && ours.error.endsWith(SearchLimit.MESSAGE)) {
      return new Comparison(Verdict.SKIPPED, query, expected, ours, ours);
    }
    if (host == Host.DRIVER) {
      return new Comparison(
          Verdict.OURS, query, expected, ours, new Answer(List.of(), "not asked"));
    }
    Answer stock = Answer.of(() -> query.runPrepared(database.connect(Host.STOCK)));
    Verdict verdict = Verdict.OURS;
    if (ours.equals(stock)) {
      verdict = ours.failed() ? Verdict.STOCK_ERROR : Verdict.STOCK_ANSWER;
    } else if (!stock.equals(expected)) {
      verdict = Verdict.STOCK_DIFFERS;
    }
    return new Comparison(verdict, query, expected, ours, stock);
  }

  private record Comparison(
      Verdict verdict, Query query, Answer expected, Answer ours, Answer stock) {
    @Override
    public String toString() {
      return "  %s%n  DuckDB: %d rows%n  ours:   %s%n  stock:  %s%n"
          .formatted(
              query.text(), expected.rows.size(), ours.against(expected), stock.against(expected));
    }
  }

  /** Rows, or the kind of error that came instead. */
  private record Answer(List<String> rows, String error) {
    static Answer of(Callable<List<String>> query) {
      try (Hook.Closeable limit = SearchLimit.install()) {
        return new Answer(query.call(), "");
      } catch (Exception | AssertionError | LinkageError | StackOverflowError e) {
        Throwable cause = Throwables.getRootCause(e);
        String line = cause.toString().lines().findFirst().orElseThrow().replaceAll("\\d+", "#");
        return new Answer(List.of(), line.substring(0, Math.min(line.length(), 160)));
      }
    }

    boolean failed() {
      return !error.isEmpty();
    }

    boolean isUsable() {
      return !failed() && rows.size() < MAX_ROWS;
    }

    String against(Answer expected) {
      if (failed()) {
        return error;
      }
      Multiset<String> got = ImmutableMultiset.copyOf(rows);
      Multiset<String> wanted = ImmutableMultiset.copyOf(expected.rows);
      return "%d rows, missing %s, extra %s"
          .formatted(
              rows.size(),
              Iterables.limit(Multisets.difference(wanted, got), 4),
              Iterables.limit(Multisets.difference(got, wanted), 4));
    }
  }
}
