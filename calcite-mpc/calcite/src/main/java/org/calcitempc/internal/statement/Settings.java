package org.calcitempc.internal.statement;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.calcitempc.Strategy;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.engine.Joins;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a host or a connection says about its joins.
 *
 * @param options whose strategy may here be {@code OFF}
 * @param memory bytes for each statement; if empty, all statements share {@link
 *     MemoryBudget#SHARED}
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

  public Builder toBuilder() {
    return new Builder(this);
  }

  /** Returns the engine's other processes, if it has any. */
  public @Nullable Cluster cluster(Cancellation cancellation) {
    MemoryBudget budget =
        memory.isPresent() ? MemoryBudget.of(memory.getAsLong()) : MemoryBudget.SHARED;
    return Joins.cluster(options, new Execution(executor, threads, budget, cancellation));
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

  /** A copy of some settings, to be changed. */
  public static final class Builder {
    private Strategy strategy;
    private OptionalInt servers;
    private OptionalLong roundCost;
    private long seed;
    private Path spillDirectory;
    private String engine;
    private @Nullable String sparkMaster;
    private @Nullable Object engineContext;
    private int threads;
    private OptionalLong memory;
    private Executor executor;
    private Consumer<JoinReport> listener;

    private Builder(Settings from) {
      JoinOptions options = from.options;
      strategy = options.strategy();
      servers = options.servers();
      roundCost = options.roundCost();
      seed = options.seed();
      spillDirectory = options.spillDirectory();
      engine = options.engine();
      sparkMaster = options.sparkMaster();
      engineContext = options.engineContext();
      threads = from.threads;
      memory = from.memory;
      executor = from.executor;
      listener = from.listener;
    }

    public Builder strategy(Strategy value) {
      strategy = value;
      return this;
    }

    public Builder servers(int value) {
      servers = OptionalInt.of(value);
      return this;
    }

    public Builder roundCost(long value) {
      roundCost = OptionalLong.of(value);
      return this;
    }

    public Builder seed(long value) {
      seed = value;
      return this;
    }

    public Builder spillDirectory(Path value) {
      spillDirectory = value;
      return this;
    }

    public Builder engine(String value) {
      engine = value;
      return this;
    }

    public Builder sparkMaster(@Nullable String value) {
      sparkMaster = value;
      return this;
    }

    public Builder engineContext(@Nullable Object value) {
      engineContext = value;
      return this;
    }

    public Builder threads(int value) {
      threads = value;
      return this;
    }

    public Builder memory(long value) {
      memory = OptionalLong.of(value);
      return this;
    }

    public Builder executor(Executor value) {
      executor = value;
      return this;
    }

    public Builder listener(Consumer<JoinReport> value) {
      listener = value;
      return this;
    }

    public Settings build() {
      return new Settings(
          new JoinOptions(
              strategy,
              servers,
              roundCost,
              seed,
              spillDirectory,
              engine,
              sparkMaster,
              engineContext),
          threads,
          memory,
          executor,
          listener);
    }
  }
}
