package org.calcitempc.bench;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.calcitempc.internal.jdbc.Reports;
import org.calcitempc.internal.statement.OperatorReport;
import org.calcitempc.sqltests.DuckDb;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs statements over far more rows than the heap holds, and checks every row against DuckDB. */
@Command(
    name = "sql-tests/run bench.SmallHeapBenchmark",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description =
        "Times statements in a small heap, with default options. Exits 1 on a wrong answer.")
public final class SmallHeapBenchmark implements Callable<Integer> {
  private static final List<String> FORMATS = List.of("csv", "parquet");

  /** A unique id, a key with three rows, a key that half the rows share, and a long text. */
  private static final String TABLE =
      """
      SELECT (i * 7919 %% %1$d)::INTEGER AS id,
        (hash(i) %% (%1$d // 3))::INTEGER AS k,
        CASE WHEN i %% 50 > 0 THEN (hash(i, 1) %% 1000000)::INTEGER END AS v,
        CASE WHEN i %% 2 = 0 THEN 'hot' ELSE 'g' || hash(i, 2) %% 1000 END AS tag,
        'customer-' || hash(i, 3) %% (%1$d * 10) AS name
      FROM range(%1$d) r(i)""";

  private static final Map<String, String> STATEMENTS =
      ImmutableMap.of(
          "sort",
          "SELECT name, id, v FROM t ORDER BY name, id",
          "group_by",
          "SELECT name, count(*), sum(v) FROM t GROUP BY name",
          "window",
          "SELECT id, name, rank() OVER w, sum(v) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY name)",
          "one_partition",
          "SELECT id, row_number() OVER w, sum(v) OVER w, lag(name) OVER w, sum(v) OVER () FROM t WINDOW w AS (ORDER BY id)",
          "except",
          "SELECT k, name FROM t EXCEPT SELECT k, name FROM t WHERE v < 500000",
          "left_join",
          "SELECT a.id, a.name, b.tag FROM t a LEFT JOIN t b ON a.id = b.k",
          "full_join",
          "SELECT a.id, a.tag, b.name FROM t a FULL JOIN t b ON a.id = b.v");

  @Option(names = "--rows", defaultValue = "10000000", description = "Not a multiple of 7919.")
  private long rows;

  @Option(names = "--heap", defaultValue = "256m", description = "As for -Xmx.")
  private String heap = "";

  @Option(names = "--only", split = ",", description = "Default: all statements.")
  private List<String> only = new ArrayList<>();

  public static void main(String[] args) {
    System.exit(new CommandLine(new SmallHeapBenchmark()).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    List<String> names =
        STATEMENTS.keySet().stream().filter(n -> only.isEmpty() || only.contains(n)).toList();
    Path folder = Files.createTempDirectory("mpc-bench");
    try {
      Map<String, String> expected = prepare(folder, names);
      System.out.println("| format | statement | rows | s | processor s | spilled MB | answer |");
      System.out.println("|---|---|--:|--:|--:|--:|---|");
      boolean right = true;
      for (String format : FORMATS) {
        List<String> command =
            new ArrayList<>(
                List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-Xmx" + heap,
                    "-cp",
                    System.getProperty("java.class.path"),
                    Child.class.getName(),
                    folder.resolve("t." + format).toString()));
        names.forEach(name -> command.addAll(List.of(name, requireNonNull(expected.get(name)))));
        right &= new ProcessBuilder(command).inheritIO().start().waitFor() == 0;
      }
      return right ? 0 : 1;
    } finally {
      MoreFiles.deleteRecursively(folder);
    }
  }

  /** Writes the files, and returns the digest of DuckDB's answer to each statement. */
  private Map<String, String> prepare(Path folder, List<String> names) throws SQLException {
    Map<String, String> expected = new HashMap<>();
    try (Connection duckDb = DuckDb.open(Runtime.getRuntime().availableProcessors());
        Statement statement = duckDb.createStatement()) {
      statement.execute("CREATE TABLE t AS " + String.format(Locale.ROOT, TABLE, rows));
      for (String format : FORMATS) {
        statement.execute("COPY t TO '%s'".formatted(folder.resolve("t." + format)));
      }
      for (String name : names) {
        expected.put(name, Digest.of(duckDb, name).toString());
      }
    }
    return expected;
  }

  /** A hash of every value of every row, and of the rows' order if the statement sorts. */
  private record Digest(long rows, long hash) {
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    static Digest of(Connection connection, String name) throws SQLException {
      long rows = 0;
      long hash = 0;
      long orderFactor = name.equals("sort") ? GOLDEN_RATIO : 1;
      try (Statement statement = connection.createStatement();
          ResultSet result = statement.executeQuery(STATEMENTS.get(name))) {
        boolean[] text = new boolean[result.getMetaData().getColumnCount() + 1];
        for (int c = 1; c < text.length; c++) {
          text[c] = result.getMetaData().getColumnType(c) == Types.VARCHAR;
        }
        for (; result.next(); rows++) {
          long row = 0;
          for (int c = 1; c < text.length; c++) {
            long value = text[c] ? Objects.hashCode(result.getString(c)) : result.getLong(c);
            row = Long.rotateLeft((row + (result.wasNull() ? -1 : value)) * GOLDEN_RATIO, 29);
          }
          hash = hash * orderFactor + row * GOLDEN_RATIO;
        }
      }
      return new Digest(rows, hash);
    }
  }

  /** Takes a file, and then the name and the expected digest of each statement to run on it. */
  static final class Child {
    private Child() {}

    public static void main(String[] args) throws SQLException {
      boolean right = true;
      for (int i = 1; i < args.length; i += 2) {
        long start = System.nanoTime();
        Duration before = processorTime();
        try (Connection connection = DriverManager.getConnection("jdbc:mpc:data=" + args[0])) {
          Digest digest = Digest.of(connection, args[i]);
          boolean same = digest.toString().equals(args[i + 1]);
          System.out.printf(
              Locale.ROOT,
              "| %s | %s | %,d | %.1f | %.1f | %,d | %s |%n",
              MoreFiles.getFileExtension(Path.of(args[0])),
              args[i],
              digest.rows(),
              (System.nanoTime() - start) / 1e9,
              processorTime().minus(before).toMillis() / 1e3,
              Reports.lastOperators(connection).stream()
                      .mapToLong(OperatorReport::bytesWritten)
                      .sum()
                  >> 20,
              same ? "DuckDB's" : "WRONG");
          right &= same;
        }
      }
      System.exit(right ? 0 : 1);
    }

    private static Duration processorTime() {
      return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
    }
  }
}
