package org.calcitempc.internal.spark;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/** Runs some checks on a master and two workers, as their driver. Exits 1 on a wrong answer. */
final class ClusterDemo {
  private static final long FIRST_ID = 10_000_000_000L;
  private static final int IDS = 100_000;
  private static final String BUSIEST =
      "SELECT ab.src FROM edges ab, edges bc, edges ac WHERE ab.dst = bc.src AND ab.src = ac.src"
          + " AND bc.dst = ac.dst GROUP BY ab.src ORDER BY count(*) DESC, avg(bc.dst) LIMIT 1";

  private boolean failed;

  private ClusterDemo() {}

  /** Takes an edge list, and its number of triangles. */
  public static void main(String[] args) throws Exception {
    String classpath = Files.readString(Path.of(System.getProperty("spark.mpc.demo.classpath")));
    Path folder = Files.createTempDirectory("mpc-cluster");
    ClusterDemo demo = new ClusterDemo();
    System.setProperty("spark.executor.memory", "2g");
    System.setProperty("spark.shuffle.io.maxRetries", "0");
    try (LoopbackCluster cluster = new LoopbackCluster(folder.resolve("spark"), classpath)) {
      System.out.println("Started " + cluster.master() + " with two workers");
      Sql.writeEdges(Path.of(args[0]), folder);
      String options = "engine=spark;sparkMaster=" + cluster.master();
      try (Connection auto = Sql.connect(folder, options);
          Connection rounds = Sql.connect(folder, options + ";strategy=binary;servers=16")) {
        demo.check("Triangles", auto, Sql.TRIANGLE, args[1]);
        try (Connection threads = Sql.connect(folder, "")) {
          demo.check("The vertex in most triangles", auto, BUSIEST, Sql.value(threads, BUSIEST));
        }
        demo.joinMoreThanTheHeap(auto, folder);
        demo.loseAnExecutor(rounds, cluster, args[1]);
      }
      SparkContext.getOrCreate().stop();
    } finally {
      MoreFiles.deleteRecursively(folder);
    }
    System.exit(demo.failed ? 1 : 0);
  }

  private void check(String title, Connection connection, String sql, String expected)
      throws SQLException {
    long start = System.nanoTime();
    String answer = Sql.value(connection, sql);
    double seconds = (System.nanoTime() - start) / 1e9;
    String run =
        Sql.value(
            connection,
            "SELECT strategy || ', ' || servers || ' servers, ' || rounds || ' round(s), max load '"
                + " || max_load || ' of ' || total_sent FROM mpc.last_run");
    boolean right = answer.equals(expected) && !run.equals("no rows");
    failed |= !right;
    System.out.printf(
        Locale.ROOT,
        "%s: %s, %s, in %.1f s (%s)%n",
        title,
        answer,
        right ? "right" : "WRONG, expected " + expected,
        seconds,
        run);
  }

  /** Joins events, half of which have one user, with their users and items. */
  private void joinMoreThanTheHeap(Connection connection, Path folder)
      throws IOException, SQLException {
    long heap = Runtime.getRuntime().maxMemory();
    long rows = heap / (3 * Long.BYTES) * 11 / 10;
    for (String table : List.of("users", "items")) {
      Stream<String> ids =
          LongStream.range(0, IDS).map(i -> FIRST_ID + 2 * i).mapToObj(Long::toString);
      Files.write(folder.resolve(table + ".csv"), Stream.concat(Stream.of("id"), ids).toList());
    }
    SplittableRandom random = new SplittableRandom(1);
    long sum = 0;
    Path events = folder.resolve("events.csv");
    try (Writer out = Files.newBufferedWriter(events)) {
      out.write("user_id,item_id,amount\n");
      for (long row = 0; row < rows; row++) {
        long user = FIRST_ID + (random.nextBoolean() ? 0 : random.nextInt(2 * IDS));
        long item = FIRST_ID + random.nextInt(2 * IDS);
        long amount = row == 0 ? FIRST_ID : random.nextInt(1000);
        sum += user % 2 == 0 && item % 2 == 0 ? amount : 0;
        out.write(user + "," + item + "," + amount + "\n");
      }
    }
    check(
        "Skewed join of %d rows (%d MB as CSV, %d MB as columns) under a driver heap of %d MB"
            .formatted(rows, Files.size(events) >> 20, 3 * Long.BYTES * rows >> 20, heap >> 20),
        connection,
        "SELECT sum(e.amount) FROM events e, users u, items i WHERE e.user_id = u.id AND e.item_id = i.id",
        Long.toString(sum));
  }

  /** Kills an executor once some servers have sent their part of the second round. */
  private void loseAnExecutor(Connection connection, LoopbackCluster cluster, String triangles)
      throws SQLException {
    AtomicInteger serversDone = new AtomicInteger();
    AtomicInteger failedTasks = new AtomicInteger();
    AtomicInteger lostExecutors = new AtomicInteger();
    SparkContext.getOrCreate()
        .addSparkListener(
            new SparkListener() {
              @Override
              public void onTaskEnd(SparkListenerTaskEnd task) {
                if (!task.taskInfo().successful()) {
                  failedTasks.incrementAndGet();
                } else if (task.taskMetrics().shuffleReadMetrics().recordsRead() > 0
                    && serversDone.incrementAndGet() == 6) {
                  cluster.killAnExecutor();
                }
              }

              @Override
              public void onExecutorRemoved(SparkListenerExecutorRemoved removed) {
                lostExecutors.incrementAndGet();
              }
            });
    check("Triangles, with an executor killed", connection, Sql.TRIANGLE, triangles);
    String loads = "SELECT sum(tuples) FROM mpc.last_loads";
    String withLoss = Sql.value(connection, loads);
    System.out.println("  executors lost: " + lostExecutors + ", tasks failed: " + failedTasks);
    failed |= lostExecutors.get() == 0 || failedTasks.get() == 0;
    check("Triangles again, undisturbed", connection, Sql.TRIANGLE, triangles);
    failed |= !withLoss.equals(Sql.value(connection, loads));
  }
}
