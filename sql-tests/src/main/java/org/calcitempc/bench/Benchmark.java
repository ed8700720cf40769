package org.calcitempc.bench;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.calcitempc.sqltests.Tpch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Times queries on this project and its peers in one run, and checks the answers. */
@Command(
    name = "sql-tests/run bench.Benchmark",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "Times queries beside DuckDB, Kuzu and stock Calcite. Exits 1 on a wrong answer.")
public final class Benchmark implements Callable<Integer> {
  @Option(
      names = "--graphs",
      description = "An edge list, or a folder of them; each is edges(src, dst).")
  private List<Path> graphs = new ArrayList<>();

  @Option(
      names = "--generate",
      description =
          "A graph to generate: SHAPE:EDGES, as in uniform:1000000. Shapes: uniform, skewed, hub, clique.")
  private List<String> generated = new ArrayList<>();

  @Option(names = "--tables", description = "A folder of CSV files with headers.")
  private List<Path> tables = new ArrayList<>();

  @Option(names = "--tpch", description = "A scale factor: runs TPC-H's queries on its tables.")
  private @Nullable Double tpch;

  @Option(names = "--queries", description = "SQL, each query after a line '-- name: NAME'.")
  private @Nullable Path queries;

  @Option(names = "--cypher", description = "The same queries for Kuzu, over V(id) and E.")
  private @Nullable Path cypher;

  @Option(names = "--expected", description = "JSON: data set's file name, query's name, rows.")
  private @Nullable Path expected;

  @Option(names = "--only", split = ",", description = "The queries to run. Default: all.")
  private List<String> only = new ArrayList<>();

  @Option(names = "--acyclic", split = ",", description = "Queries left out of the cyclic mean.")
  private List<String> acyclic = new ArrayList<>();

  @Option(names = "--engines", split = ",", description = "Of: ${COMPLETION-CANDIDATES}.")
  private List<Contender> engines =
      List.of(Contender.MPC, Contender.DUCKDB, Contender.KUZU, Contender.OFF);

  @Option(names = "--threads", description = "For every engine.")
  private int threads = Runtime.getRuntime().availableProcessors();

  @Option(names = "--megabytes", description = "Each engine's heap or memory limit.")
  private int megabytes = 6144;

  @Option(names = "--timeout", description = "Seconds. A run that fails or is slower counts so.")
  private int timeout = 20;

  @Option(names = "--seconds", description = "How long to warm a query up, and then to time it.")
  private double seconds = 1;

  @Option(names = "--shuffle", description = "Store a graph's edges in random order, not sorted.")
  private boolean shuffle;

  @Option(names = "--options", description = "More JDBC keys for this project, as in servers=64.")
  private String options = "";

  @Option(names = "--chart", description = "An SVG file to draw the times in.")
  private @Nullable Path chart;

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Benchmark()).setCaseInsensitiveEnumValuesAllowed(true).execute(args));
  }

  @Override
  public Integer call() throws IOException, SQLException, InterruptedException {
    Path scratch = Files.createTempDirectory("mpc-bench");
    try {
      Map<String, Path> folders = prepare(scratch);
      if (queries == null ? tpch == null || !folders.isEmpty() : folders.isEmpty()) {
        System.err.println("Give --queries with --graphs, --generate or --tables; or --tpch.");
        return 2;
      }
      Map<String, Map<String, List<List<String>>>> answers =
          expected == null
              ? Map.of()
              : new ObjectMapper().readValue(expected.toFile(), new TypeReference<>() {});
      Scoreboard board =
          new Scoreboard(
              engines.stream().filter(e -> e != Contender.KUZU || cypher != null).toList(),
              System.out);
      List<NamedQuery> sql = queries == null ? List.of() : NamedQuery.read(queries);
      for (Map.Entry<String, Path> data : folders.entrySet()) {
        Map<String, List<List<String>>> known = answers.getOrDefault(data.getKey(), Map.of());
        for (Scoreboard.Row row : time(data.getKey(), data.getValue(), sql)) {
          List<List<String>> rows = known.get(row.query());
          board.add(row, rows == null ? null : new Answer(rows));
        }
      }
      if (tpch != null) {
        Tpch.writeCsv(tpch, scratch.resolve("tpch"));
        List<NamedQuery> numbered = new ArrayList<>();
        Tpch.queries()
            .forEach(text -> numbered.add(new NamedQuery("q" + (numbered.size() + 1), text)));
        time("tpch", scratch.resolve("tpch"), numbered).forEach(row -> board.add(row, null));
      }
      board.summarise(acyclic);
      if (chart != null) {
        Files.writeString(chart, TimeChart.draw(board.rows()));
      }
      return board.failed() ? 1 : 0;
    } finally {
      MoreFiles.deleteRecursively(scratch);
    }
  }

  /** Returns each data set's name and its folder of CSV files. */
  private Map<String, Path> prepare(Path scratch) throws IOException, SQLException {
    Map<String, Path> folders = new LinkedHashMap<>();
    for (Path path : graphs) {
      try (Stream<Path> files = Files.isDirectory(path) ? Files.list(path) : Stream.of(path)) {
        for (Path file : files.sorted().toList()) {
          Path folder = scratch.resolve("graph" + folders.size());
          EdgeFile.read(file).write(folder, shuffle);
          folders.put(file.getFileName().toString(), folder);
        }
      }
    }
    for (String specification : generated) {
      Path folder = scratch.resolve("graph" + folders.size());
      GraphShape.generate(specification).write(folder, shuffle);
      folders.put(specification, folder);
    }
    tables.forEach(folder -> folders.put(folder.getFileName().toString(), folder));
    return folders;
  }

  private List<Scoreboard.Row> time(String data, Path folder, List<NamedQuery> sql)
      throws IOException, InterruptedException {
    Map<String, Map<Contender, Timing>> byQuery = new LinkedHashMap<>();
    for (Contender engine : engines) {
      List<NamedQuery> all = sql;
      if (engine == Contender.KUZU) {
        all =
            cypher == null || !Files.exists(folder.resolve("edges.csv"))
                ? List.of()
                : NamedQuery.read(cypher);
      }
      List<NamedQuery> chosen =
          all.stream().filter(query -> only.isEmpty() || only.contains(query.name())).toList();
      List<String> texts = chosen.stream().map(NamedQuery::text).toList();
      List<Timing> timings =
          TimedProcess.time(
              new TimedProcess.Job(
                  engine, folder.toString(), texts, threads, megabytes, seconds, options),
              timeout);
      for (int i = 0; i < chosen.size(); i++) {
        byQuery
            .computeIfAbsent(chosen.get(i).name(), name -> new EnumMap<>(Contender.class))
            .put(engine, timings.get(i));
      }
    }
    String name = EdgeFile.nameOf(Path.of(data));
    return byQuery.entrySet().stream()
        .map(entry -> new Scoreboard.Row(name, entry.getKey(), entry.getValue()))
        .toList();
  }
}
