package org.calcitempc.internal.spark;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.executor.TaskMetrics;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/** Counts what a Spark context does from now until it is closed. */
final class JobWatch extends SparkListener implements AutoCloseable {
  private final SparkContext spark;
  private final AtomicInteger jobs = new AtomicInteger();
  private final Queue<SparkListenerTaskEnd> tasks = new ConcurrentLinkedQueue<>();

  JobWatch(SparkContext spark) {
    this.spark = spark;
    settle();
    spark.addSparkListener(this);
  }

  int jobs() {
    settle();
    return jobs.get();
  }

  long stages() {
    settle();
    return tasks.stream().mapToInt(SparkListenerTaskEnd::stageId).distinct().count();
  }

  long tasks() {
    return metrics().count();
  }

  long shuffledBytes() {
    return metrics().mapToLong(task -> task.shuffleWriteMetrics().bytesWritten()).sum();
  }

  long largestShuffleInput() {
    return metrics().mapToLong(task -> task.shuffleReadMetrics().totalBytesRead()).max().orElse(0);
  }

  /**
   * Returns what the driver has fetched of results. They come through a shuffle; samples do not.
   */
  long outputBytes() {
    settle();
    return tasks.stream()
        .filter(task -> task.taskType().equals("ResultTask"))
        .mapToLong(task -> task.taskMetrics().shuffleReadMetrics().totalBytesRead())
        .sum();
  }

  private Stream<TaskMetrics> metrics() {
    settle();
    return tasks.stream().map(SparkListenerTaskEnd::taskMetrics);
  }

  private void settle() {
    try {
      spark.listenerBus().waitUntilEmpty();
    } catch (TimeoutException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void onJobStart(SparkListenerJobStart job) {
    jobs.incrementAndGet();
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd task) {
    if (task.taskMetrics() != null) {
      tasks.add(task);
    }
  }

  @Override
  public void close() {
    spark.removeSparkListener(this);
  }
}
