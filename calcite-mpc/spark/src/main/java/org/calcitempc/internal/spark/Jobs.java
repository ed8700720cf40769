package org.calcitempc.internal.spark;

import com.google.common.base.Throwables;
import com.google.common.collect.Iterators;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.JavaFutureActionWrapper;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.SimpleFutureAction;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.rdd.ShuffledRDD;
import org.apache.spark.rdd.UnionRDD;
import org.apache.spark.serializer.JavaSerializer;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.MpcException;
import scala.Tuple2;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;
import scala.runtime.BoxedUnit;

/** The Spark jobs of one join, which end when it is cancelled, and what they leave behind. */
final class Jobs implements AutoCloseable {
  /** Joins get half the heap, and Spark and garbage the rest. */
  static final int HEAP_PER_JOIN_BYTE = 2;

  private static final long POLL_MILLIS = 20;
  private static final String EXECUTOR_WAIT = "spark.mpc.executorWait";

  private final JavaSparkContext context;
  private final Cancellation cancellation;
  private final Deque<Runnable> cleanups = new ConcurrentLinkedDeque<>();
  private volatile boolean closed;
  private long lastExecutorSeen = System.nanoTime();

  Jobs(JavaSparkContext context, Cancellation cancellation) {
    this.context = context;
    this.cancellation = cancellation;
  }

  JavaSparkContext context() {
    return context;
  }

  /** Returns how many tasks can run at once, once there is an executor to run them. */
  int slots() {
    // With dynamic allocation, only a job makes executors start.
    if (!hasExecutors()) {
      collect(deal(List.of(new byte[0]), 1));
    }
    // Not defaultParallelism(), which is whatever spark.default.parallelism was set to.
    SparkContext spark = context.sc();
    return Math.max(
        1, spark.maxNumConcurrentTasks(spark.resourceProfileManager().defaultResourceProfile()));
  }

  /** Returns the heap that one task's join may use. */
  long taskMemory() {
    SparkConf conf = context.getConf();
    if (context.isLocal()) {
      return Runtime.getRuntime().maxMemory() / HEAP_PER_JOIN_BYTE / slots();
    }
    int slots = slots();
    int executors = Math.max(1, executors());
    int cores = conf.getInt("spark.executor.cores", Math.max(1, slots / executors));
    int tasks = Math.max(1, cores / conf.getInt("spark.task.cpus", 1));
    return ((long) context.sc().executorMemory() << 20) / HEAP_PER_JOIN_BYTE / tasks;
  }

  /** Returns all elements, in the order of their partitions. */
  List<byte[]> collect(Flow<byte[]> flow) {
    return collect(flow, IntStream.range(0, flow.partitions()).boxed().toList());
  }

  List<byte[]> collect(Flow<byte[]> flow, List<Integer> partitions) {
    check();
    byte[][][] results = new byte[partitions.size()][][];
    SimpleFutureAction<BoxedUnit> action =
        context
            .sc()
            .submitJob(
                flow.toRdd(),
                new Drain(),
                CollectionConverters.asScala(List.<Object>copyOf(partitions)).toSeq(),
                (index, elements) -> {
                  results[(Integer) index] = elements;
                  return BoxedUnit.UNIT;
                },
                () -> BoxedUnit.UNIT);
    lastExecutorSeen = System.nanoTime();
    try {
      await(new JavaFutureActionWrapper<>(action, done -> done), this::checkWhileRunning);
    } catch (ExecutionException e) {
      throw failure(e);
    } finally {
      if (!action.isCompleted()) {
        action.cancel();
      }
    }
    return Arrays.stream(results).flatMap(Arrays::stream).toList();
  }

  static <T> T await(Future<T> future, Cancellation cancellation) throws ExecutionException {
    while (true) {
      try {
        return future.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
      } catch (TimeoutException e) {
        cancellation.check();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new MpcException("Interrupted while waiting for Spark", e);
      }
    }
  }

  void check() {
    cancellation.check();
    if (closed) {
      throw new MpcException("The join was closed");
    }
    if (context.sc().isStopped()) {
      throw new MpcException(
          "The Spark context on "
              + context.master()
              + " has stopped; check that its master answers");
    }
  }

  /** Spark would wait for ever for a cluster that has no room. */
  private void checkWhileRunning() {
    check();
    if (hasExecutors()) {
      lastExecutorSeen = System.nanoTime();
      return;
    }
    long seconds = context.getConf().getTimeAsSeconds(EXECUTOR_WAIT, "120s");
    if (System.nanoTime() - lastExecutorSeen > TimeUnit.SECONDS.toNanos(seconds)) {
      throw new MpcException(
          "%s gave no executor in %d s; check that its workers have free cores and memory, or raise %s"
              .formatted(context.master(), seconds, EXECUTOR_WAIT));
    }
  }

  private boolean hasExecutors() {
    return context.isLocal() || executors() > 0;
  }

  private int executors() {
    return context.sc().getExecutorIds().size();
  }

  /** Returns a task's own error where it is one for the user, as the thread engine would. */
  private static RuntimeException failure(ExecutionException e) {
    for (Throwable cause : Throwables.getCausalChain(e)) {
      if (cause instanceof OutOfMemoryError) {
        return new MpcException(
            "An executor ran out of memory; lower 'memory', or raise spark.executor.memory", e);
      }
      if (cause instanceof MpcException
          || cause instanceof ArithmeticException
          || cause instanceof NumberFormatException) {
        return (RuntimeException) cause;
      }
    }
    String reason = String.valueOf(Throwables.getRootCause(e)).lines().findFirst().orElse("");
    return new MpcException("The Spark job failed: " + reason, e);
  }

  /** Sends each value to the partition that its key names. The files go when the join closes. */
  Flow<byte[]> shuffle(Flow<Tuple2<Integer, byte[]>> addressed, int partitions) {
    // An Integer is its own hash code.
    ShuffledRDD<Integer, byte[], byte[]> shuffled =
        new ShuffledRDD<>(
            addressed.toRdd(),
            new HashPartitioner(partitions),
            ClassTag.apply(Integer.class),
            ClassTag.apply(byte[].class),
            ClassTag.apply(byte[].class));
    // Java's streams keep all that they have carried since their last reset, by default 100 pages.
    shuffled.setSerializer(
        new JavaSerializer(new SparkConf(false).set("spark.serializer.objectStreamReset", "1")));
    int id = ((ShuffleDependency<?, ?, ?>) shuffled.dependencies().head()).shuffleId();
    onClose(
        () ->
            context
                .sc()
                .cleaner()
                .foreach(
                    cleaner -> {
                      cleaner.doCleanupShuffle(id, false);
                      return BoxedUnit.UNIT;
                    }));
    return Flow.of(shuffled).map(Tuple2::_2);
  }

  /** Divides some of the driver's values among partitions, in order. */
  <T> Flow<T> deal(List<T> values, int partitions) {
    return Flow.of(context.parallelize(values, partitions).rdd());
  }

  <T> Flow<T> union(List<Flow<T>> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    List<RDD<T>> rdds = parts.stream().map(Flow::toRdd).toList();
    return Flow.of(
        new UnionRDD<>(context.sc(), CollectionConverters.asScala(rdds).toSeq(), Flow.anyClass()));
  }

  void onClose(Runnable cleanup) {
    cleanups.push(cleanup);
  }

  @Override
  public void close() {
    closed = true;
    for (Runnable cleanup = cleanups.poll(); cleanup != null; cleanup = cleanups.poll()) {
      if (!context.sc().isStopped()) {
        cleanup.run();
      }
    }
  }

  /** Reads a partition to its end. */
  private static final class Drain
      implements scala.Function1<scala.collection.Iterator<byte[]>, byte[][]>, Serializable {
    private static final long serialVersionUID = 1L;

    @Override
    public byte[][] apply(scala.collection.Iterator<byte[]> elements) {
      return Iterators.toArray(CollectionConverters.asJava(elements), byte[].class);
    }
  }
}
