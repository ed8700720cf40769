package org.calcitempc.internal.spark;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** Times queries on this engine and on Spark SQL, in one context. Exits 1 if they disagree. */
final class SqlComparison {
  private static final int LIMIT_SECONDS = Integer.getInteger("limit", 60);
  private static final int WARM_UPS = 10;
  private static final int RUNS = 11;

  /** An engine that takes longer than this, once both are warm, runs a query only once. */
  private static final double SLOW_SECONDS = 4;

  private static final int SPOKES = 40_000;
  private static final String GAVE_UP = "stopped";

  private final SparkSession spark;

  /** One run of a query, with the rest of its row in the table. */
  private record Run(String answer, double seconds, String counts) {}

  private SqlComparison(SparkSession spark) {
    this.spark = spark;
  }

  /** Takes an edge list. */
  public static void main(String[] args) throws Exception {
    Path folder = Files.createTempDirectory("mpc-spark-sql");
    boolean agree;
    try (SparkSession spark =
        SparkSession.builder()
            .master("local[*]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.sql.adaptive.enabled", true)
            .config("spark.sql.warehouse.dir", folder.resolve("warehouse").toString())
            .getOrCreate()) {
      Path graph = folder.resolve("graph");
      Path hub = folder.resolve("hub");
      Sql.writeEdges(Path.of(args[0]), graph);
      Sql.writeEdges(writeHub(folder.resolve("hub.txt")), hub);
      SqlComparison comparison = new SqlComparison(spark);
      System.out.println(
          "| query | engine | answer | time | jobs, stages, tasks | shuffled | largest task's shuffle input |");
      System.out.println("|---|---|--:|--:|--:|--:|--:|");
      agree =
          comparison.compare("triangle", graph, WARM_UPS, run -> Sql.TRIANGLE)
              & comparison.compare(
                  "triangle, a new text each time", graph, 0, run -> Sql.TRIANGLE + " -- " + run)
              & comparison.compare("clique4", graph, 0, run -> Sql.CLIQUE4)
              & comparison.compare("triangle on a hub", hub, 0, run -> Sql.TRIANGLE);
    } finally {
      MoreFiles.deleteRecursively(folder);
    }
    System.exit(agree ? 0 : 1);
  }

  /** Writes a path, and a hub in the middle of the ids that is joined to all its vertices. */
  private static Path writeHub(Path file) throws IOException {
    return Files.write(
        file,
        IntStream.range(0, SPOKES)
            .boxed()
            .flatMap(v -> Stream.of(v + " " + (v + 1), v + " " + SPOKES / 2))
            .toList());
  }

  /** Lets the engines take turns. Each reads the file in every run, and knows its types. */
  private boolean compare(String name, Path data, int warmUps, IntFunction<String> text)
      throws Exception {
    spark
        .read()
        .option("header", true)
        .schema("src INT, dst INT")
        .csv(data.resolve("edges.csv").toString())
        .createOrReplaceTempView("edges");
    List<Run> ours = new ArrayList<>();
    List<Run> theirs = new ArrayList<>();
    try (Connection connection = Sql.connect(data, "engine=spark")) {
      for (int run = -warmUps; run < RUNS; run++) {
        String sql = text.apply(run);
        time(() -> Sql.value(connection, sql), run < 0 ? new ArrayList<>() : ours);
        time(() -> spark.sql(sql).first().get(0).toString(), run < 0 ? new ArrayList<>() : theirs);
      }
    }
    printMedian(name, "calcite-mpc", ours);
    printMedian(name, "Spark SQL", theirs);
    String answer = ours.get(0).answer();
    return !answer.equals(GAVE_UP)
        && ours.stream().allMatch(run -> run.answer().equals(answer))
        && theirs.stream().allMatch(run -> List.of(answer, GAVE_UP).contains(run.answer()));
  }

  /** Adds a run, unless the first was too slow to repeat. */
  private void time(Callable<String> query, List<Run> runs) throws Exception {
    if (!runs.isEmpty()
        && (runs.get(0).seconds() > SLOW_SECONDS || runs.get(0).answer().equals(GAVE_UP))) {
      return;
    }
    try (JobWatch watch = new JobWatch(spark.sparkContext())) {
      FutureTask<String> task = new FutureTask<>(query);
      long start = System.nanoTime();
      new Thread(task).start();
      String answer;
      try {
        answer = task.get(LIMIT_SECONDS, TimeUnit.SECONDS);
      } catch (TimeoutException e) {
        spark.sparkContext().cancelAllJobs();
        answer = GAVE_UP;
      }
      double seconds = (System.nanoTime() - start) / 1e9;
      String counts =
          "%d, %d, %d | %d B | %d B"
              .formatted(
                  watch.jobs(),
                  watch.stages(),
                  watch.tasks(),
                  watch.shuffledBytes(),
                  watch.largestShuffleInput());
      runs.add(new Run(answer, seconds, counts));
    }
  }

  private static void printMedian(String name, String engine, List<Run> runs) {
    Run median =
        runs.stream()
            .sorted(Comparator.comparingDouble(Run::seconds))
            .toList()
            .get(runs.size() / 2);
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %s | %.3f s | %s |%n",
        name,
        engine,
        median.answer(),
        median.seconds(),
        median.counts());
  }
}
