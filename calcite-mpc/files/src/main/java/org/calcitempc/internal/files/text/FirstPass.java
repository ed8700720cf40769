package org.calcitempc.internal.files.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.files.format.LoadProgress;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.jspecify.annotations.Nullable;

/**
 * Who reads a text file for the first time.
 *
 * @param cluster if null, the threads of the execution do
 */
record FirstPass(Execution execution, @Nullable Cluster cluster, int blockBytes) {
  /** Leaves a file to the cluster unless it is too small to be worth a task. */
  static FirstPass of(Path file, Execution execution, @Nullable Cluster cluster, int blockBytes)
      throws IOException {
    boolean small = Files.size(file) < (long) ClusterSurvey.LEAST_RANGE_BLOCKS * blockBytes;
    return new FirstPass(execution, small ? null : cluster, blockBytes);
  }

  /**
   * Returns what the rows held, up to their first fault.
   *
   * @param numericColumns those declared to be numbers
   */
  RangeSurvey rows(Layout layout, Set<Integer> numericColumns) throws IOException {
    Path file = Path.of(layout.input().path());
    long size = Files.size(file);
    if (cluster != null) {
      return new ClusterSurvey(layout, numericColumns, size, blockBytes).read(cluster);
    }
    RangeSurvey whole = new RangeSurvey(layout, numericColumns, true);
    int threads = (int) Math.min(execution.threads(), 1 + size / blockBytes);
    try (LoadProgress progress = new LoadProgress(file, size);
        InputStream in = layout.input().open(layout.offset(), progress::advance)) {
      whole.read(in, blockBytes, execution.withThreads(threads));
    }
    return whole;
  }

  /** Finds the keys of a file of JSON lines. */
  JsonLines keys(TextInput input, @Nullable String nullMarker) {
    Cluster.RemoteTask<JsonLines> task =
        cancellation -> {
          try {
            return JsonLines.read(input, nullMarker, cancellation);
          } catch (IOException e) {
            throw FileErrors.unreadable(input.path(), e);
          }
        };
    return run(List.of(task), JsonLines.class).get(0);
  }

  int slots() {
    return cluster == null ? execution.threads() : cluster.slots();
  }

  <R extends Serializable> List<R> run(List<Cluster.RemoteTask<R>> tasks, Class<R> result) {
    return cluster == null
        ? Parallel.map(execution, tasks, task -> task.run(execution.cancellation()))
        : cluster.run(tasks, result);
  }
}
