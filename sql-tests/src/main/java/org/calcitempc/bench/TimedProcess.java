package org.calcitempc.bench;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.MoreFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Times an engine in a JVM of its own, where its memory is capped and a timeout can end it. */
final class TimedProcess {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String ALIVE = "alive";
  private static final String ENDED = "ended";
  private static final int LOAD_SECONDS = 600;

  private TimedProcess() {}

  /**
   * What to time.
   *
   * @param seconds for how long to repeat a query, after warming up for as long
   */
  record Job(
      Contender engine,
      String folder,
      List<String> queries,
      int threads,
      int megabytes,
      double seconds,
      String options) {
    Job from(int query) {
      List<String> rest = queries.subList(query, queries.size());
      return new Job(engine, folder, rest, threads, megabytes, seconds, options);
    }
  }

  /** Returns a timing for each query. A process that is ended is replaced for the next query. */
  static List<Timing> time(Job job, int timeoutSeconds) throws IOException, InterruptedException {
    List<Timing> timings = new ArrayList<>();
    while (timings.size() < job.queries().size()) {
      // A process that is ended leaves its temporary files behind.
      Path scratch = Files.createTempDirectory("mpc-engine");
      Process process = start(job.from(timings.size()), scratch);
      try {
        BlockingQueue<String> lines = lines(process);
        if (!ALIVE.equals(lines.poll(LOAD_SECONDS, TimeUnit.SECONDS))) {
          throw new IOException(job.engine() + " could not load " + job.folder());
        }
        String fault = null;
        while (fault == null && timings.size() < job.queries().size()) {
          String line = lines.poll(timeoutSeconds, TimeUnit.SECONDS);
          if (line == null || line.equals(ENDED)) {
            fault = line == null ? "timeout" : "crashed";
          } else if (!line.equals(ALIVE)) {
            Timing timing = JSON.readValue(line, Timing.class);
            fault = timing.fault();
            if (fault == null) {
              timings.add(timing);
            }
          }
        }
        if (fault != null) {
          timings.add(new Timing(1000.0 * timeoutSeconds, null, fault));
        }
      } finally {
        process.destroyForcibly().waitFor();
        MoreFiles.deleteRecursively(scratch);
      }
    }
    return timings;
  }

  private static Process start(Job job, Path scratch) throws IOException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + job.megabytes() + "m",
                "-Djava.io.tmpdir=" + scratch,
                "-cp",
                System.getProperty("java.class.path"),
                TimedProcess.class.getName())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    JSON.writeValue(process.getOutputStream(), job);
    return process;
  }

  private static BlockingQueue<String> lines(Process process) {
    BlockingQueue<String> lines = new LinkedBlockingQueue<>();
    BufferedReader reader =
        new BufferedReader(new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8));
    Thread thread =
        new Thread(
            () -> {
              try {
                for (String line = reader.readLine(); line != null; line = reader.readLine()) {
                  if (line.equals(ALIVE) || line.startsWith("{")) {
                    lines.add(line);
                  }
                }
              } catch (IOException closed) {
                // The process was ended while it was being read.
              }
              lines.add(ENDED);
            });
    thread.setDaemon(true);
    thread.start();
    return lines;
  }

  /** The child: reads a job, and prints a sign of life after each run and a timing per query. */
  public static void main(String[] args) throws IOException, SQLException {
    Job job = JSON.readValue(System.in, Job.class);
    Contender.Session session =
        job.engine().open(Path.of(job.folder()), job.threads(), job.megabytes(), job.options());
    System.out.println(ALIVE);
    for (String query : job.queries()) {
      Timing timing;
      try {
        timing = repeat(session, query, 1000 * job.seconds());
      } catch (SQLException | RuntimeException | OutOfMemoryError e) {
        timing = new Timing(0, null, e.toString().lines().findFirst().orElse(""));
      }
      System.out.println(JSON.writeValueAsString(timing));
    }
    System.exit(0);
  }

  private static Timing repeat(Contender.Session session, String query, double millis)
      throws SQLException {
    List<Double> times = new ArrayList<>();
    @Nullable Answer first = null;
    double elapsed = 0;
    double last = 0;
    while (elapsed < 2 * millis) {
      long start = System.nanoTime();
      Answer answer = session.run(query);
      last = (System.nanoTime() - start) / 1e6;
      if (elapsed >= millis) {
        times.add(last);
      }
      elapsed += last;
      if (first != null && !first.equals(answer) && !first.matches(answer)) {
        throw new SQLException("the answer changed between runs");
      }
      first = first == null ? answer : first;
      if (last > 100) {
        System.out.println(ALIVE);
      }
    }
    Collections.sort(times);
    return new Timing(times.isEmpty() ? last : times.get(times.size() / 2), first, null);
  }
}
