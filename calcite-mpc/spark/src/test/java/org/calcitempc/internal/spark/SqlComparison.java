package org.calcitempc.internal.spark;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.SparkSession;

/** Times queries on this engine and on Spark SQL, in one context. Exits 1 if they disagree. */
final class SqlComparison extends SparkListener {
  private static final int LIMIT_SECONDS = Integer.getInteger("limit", 60);
  private static final int SPOKES = 40_000;
  private static final String GAVE_UP = "stopped";

  private final SparkSession spark;
  private final AtomicLong shuffled = new AtomicLong();
  private final AtomicLong largestRead = new AtomicLong();

  private SqlComparison(SparkSession spark) {
    this.spark = spark;
    spark.sparkContext().addSparkListener(this);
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
          "| query | engine | answer | time | shuffled | largest task's shuffle input |");
      System.out.println("|---|---|--:|--:|--:|--:|");
      agree =
          comparison.compare("triangle, cold", graph, Sql.TRIANGLE)
              & comparison.compare("triangle, warming", graph, Sql.TRIANGLE)
              & comparison.compare("triangle", graph, Sql.TRIANGLE)
              & comparison.compare("clique4", graph, Sql.CLIQUE4)
              & comparison.compare("triangle on a hub", hub, Sql.TRIANGLE);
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

  private boolean compare(String name, Path data, String sql) throws Exception {
    spark
        .read()
        .option("header", true)
        .schema("src INT, dst INT")
        .csv(data.resolve("edges.csv").toString())
        .createOrReplaceTempView("edges");
    try (Connection connection = Sql.connect(data, "engine=spark")) {
      String ours = time(name, "calcite-mpc", () -> Sql.value(connection, sql));
      String theirs = time(name, "Spark SQL", () -> spark.sql(sql).first().get(0).toString());
      return !ours.equals(GAVE_UP) && (theirs.equals(GAVE_UP) || ours.equals(theirs));
    }
  }

  private String time(String name, String engine, Callable<String> query) throws Exception {
    shuffled.set(0);
    largestRead.set(0);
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
    spark.sparkContext().listenerBus().waitUntilEmpty();
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %s | %.2f s | %d B | %d B |%n",
        name,
        engine,
        answer,
        seconds,
        shuffled.get(),
        largestRead.get());
    return answer;
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd task) {
    if (task.taskMetrics() != null) {
      shuffled.addAndGet(task.taskMetrics().shuffleWriteMetrics().bytesWritten());
      largestRead.accumulateAndGet(
          task.taskMetrics().shuffleReadMetrics().totalBytesRead(), Math::max);
    }
  }
}
