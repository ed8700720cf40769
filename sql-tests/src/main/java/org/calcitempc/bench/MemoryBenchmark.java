package org.calcitempc.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Measures joins that do not fit in their budget. */
@Command(
    name = "sql-tests/run bench.MemoryBenchmark",
    mixinStandardHelpOptions = true,
    subcommands = LargeTriangles.class,
    description = "Measures joins that do not fit in their budget. Exits 1 on a wrong answer.")
public final class MemoryBenchmark {
  private static final int ROOMY_MEGABYTES = 4096;

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new MemoryBenchmark())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(args));
  }

  @Command(
      name = "budget",
      mixinStandardHelpOptions = true,
      showDefaultValues = true,
      description =
          "Times queries in memory and under a budget, beside DuckDB under the same limit.")
  int budget(
      @Option(names = "--suite", required = true, description = "Of: ${COMPLETION-CANDIDATES}.")
          Suite suite,
      @Mixin DataSets dataSets,
      @Option(names = "--data", description = "A folder to keep generated tables in.")
          @Nullable Path keep,
      @Option(names = "--only", split = ",", required = true, description = "The queries to run.")
          List<String> only,
      @Option(names = "--megabytes", required = true, description = "The budget.") int megabytes,
      @Option(names = "--seconds", defaultValue = "2", description = "To warm up, and to time.")
          double seconds)
      throws IOException, SQLException {
    List<NamedQuery> queries =
        suite.queries().stream().filter(query -> only.contains(query.name())).toList();
    System.out.println("| query | in memory, ms | under the budget | ratio | servers | DuckDB |");
    System.out.println("|---|--:|--:|--:|--:|--:|");
    boolean right = true;
    try (DataFolder data = new DataFolder(keep)) {
      for (DataSets.DataSet set : dataSets.of(suite, 1, data)) {
        right &= compare(set.folder(), queries, megabytes, seconds);
      }
    }
    return right ? 0 : 1;
  }

  private static boolean compare(
      Path folder, List<NamedQuery> queries, int megabytes, double seconds)
      throws SQLException, IOException {
    List<String> texts = queries.stream().map(NamedQuery::text).toList();
    int threads = Runtime.getRuntime().availableProcessors();
    boolean right = true;
    try (JdbcSession roomy = JdbcSession.mpc(folder, texts, threads, "");
        JdbcSession tight = JdbcSession.mpc(folder, texts, threads, "memory=" + megabytes + "m");
        JdbcSession peer = JdbcSession.duckDb(folder, texts, threads, ROOMY_MEGABYTES)) {
      for (NamedQuery query : queries) {
        Timed base = time(roomy, query.text(), seconds);
        Timed limited = time(tight, query.text(), seconds);
        boolean same = limited.answer().matches(base.answer());
        right &= same;
        String servers =
            tight.reports().stream()
                .filter(report -> report.spill().bytesWritten() > 0)
                .map(report -> "%,d".formatted(report.servers()))
                .findFirst()
                .orElse("in memory");
        System.out.printf(
            "| %s | %,.0f | %,.0f | %.1f | %s | %s |%s%n",
            query.name(),
            base.millis(),
            limited.millis(),
            limited.millis() / base.millis(),
            servers,
            timePeer(peer, query.text(), megabytes),
            same ? "" : " WRONG");
      }
    }
    return right;
  }

  /** DuckDB's tables count against its limit, and go to its temporary folder. */
  private static String timePeer(JdbcSession peer, String sql, int megabytes) {
    try {
      peer.execute("SET memory_limit = '" + megabytes + "MiB'");
      return "%,.0f".formatted(time(peer, sql, 0).millis());
    } catch (SQLException e) {
      String message = String.valueOf(e.getMessage());
      return message.contains("Out of Memory")
          ? "out of memory"
          : message.lines().findFirst().orElse("");
    }
  }

  private record Timed(Answer answer, double millis) {}

  /** Returns the median of the runs that begin after the warm-up. */
  private static Timed time(JdbcSession session, String sql, double seconds) throws SQLException {
    List<Double> times = new ArrayList<>();
    double elapsed = 0;
    while (true) {
      long start = System.nanoTime();
      Answer answer = session.run(sql);
      double millis = (System.nanoTime() - start) / 1e6;
      if (elapsed >= 1000 * seconds) {
        times.add(millis);
      }
      elapsed += millis;
      if (elapsed >= 2000 * seconds && !times.isEmpty()) {
        Collections.sort(times);
        return new Timed(answer, times.get((times.size() - 1) / 2));
      }
    }
  }
}
