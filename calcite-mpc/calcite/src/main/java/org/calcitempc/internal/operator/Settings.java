package org.calcitempc.internal.operator;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.calcitempc.Strategy;
import org.calcitempc.internal.exec.Cancellation;
import org.calcitempc.internal.exec.Execution;
import org.calcitempc.internal.exec.JoinOptions;
import org.calcitempc.internal.exec.MemoryBudget;
import org.calcitempc.internal.run.JoinReport;

/**
 * Everything that a host or a connection says about its joins.
 *
 * @param options whose strategy may here be {@code OFF}
 * @param memory bytes for each join; if empty, all joins share {@link MemoryBudget#SHARED}
 * @param listener hears of each run of a join once it has ended
 */
public record Settings(
    JoinOptions options,
    int threads,
    OptionalLong memory,
    Executor executor,
    Consumer<JoinReport> listener) {
  private static final int PROCESSORS = Runtime.getRuntime().availableProcessors();

  public static final Settings DEFAULT =
      new Settings(
          JoinOptions.DEFAULT, PROCESSORS, OptionalLong.empty(), sharedPool(), report -> {});

  public Strategy strategy() {
    return options.strategy();
  }

  public Settings with(Strategy strategy, OptionalInt servers) {
    return new Settings(options.with(strategy, servers), threads, memory, executor, listener);
  }

  Execution execution(Cancellation cancellation) {
    MemoryBudget budget =
        memory.isPresent() ? MemoryBudget.of(memory.getAsLong()) : MemoryBudget.SHARED;
    return new Execution(executor, threads, budget, cancellation);
  }

  /** One thread per processor, however many connections there are. Idle threads end. */
  private static Executor sharedPool() {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            PROCESSORS,
            PROCESSORS,
            5,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            new ThreadFactoryBuilder().setDaemon(true).setNameFormat("mpc-worker-%d").build());
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }
}
