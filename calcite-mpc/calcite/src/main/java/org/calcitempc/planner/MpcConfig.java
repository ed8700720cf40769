package org.calcitempc.planner;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.calcitempc.Strategy;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.statement.Settings;
import org.jspecify.annotations.Nullable;

/**
 * How multiway joins are planned and run. It is immutable: each {@code with} method returns a copy.
 */
public final class MpcConfig {
  /** The defaults of the JDBC driver. */
  public static final MpcConfig DEFAULT = new MpcConfig(Settings.DEFAULT);

  private final Settings settings;

  private MpcConfig(Settings settings) {
    this.settings = settings;
  }

  Settings settings() {
    return settings;
  }

  /** Forces a strategy on every recognised join, or with {@code AUTO} lets cost decide. */
  public MpcConfig withStrategy(Strategy strategy) {
    return change(builder -> builder.strategy(requireNonNull(strategy, "strategy")));
  }

  /** Sets p, the servers of the model, from 1 to 65,536. */
  public MpcConfig withServers(int servers) {
    checkArgument(
        servers >= 1 && servers <= JoinOptions.MAX_SERVERS,
        "servers must be from 1 to %s: %s",
        JoinOptions.MAX_SERVERS,
        servers);
    return change(builder -> builder.servers(servers));
  }

  /** Sets how many threads may work on one join, counting the one that reads its rows. */
  public MpcConfig withThreads(int threads) {
    checkArgument(threads >= 1, "threads must be 1 or more: %s", threads);
    return change(builder -> builder.threads(threads));
  }

  /** Sets how many tuples of load one more round is worth when a strategy is chosen. */
  public MpcConfig withRoundCost(long tuples) {
    checkArgument(tuples >= 0, "roundCost must be 0 or more: %s", tuples);
    return change(builder -> builder.roundCost(tuples));
  }

  /** Gives each statement a budget that its joins divide, past which they go to disk. */
  public MpcConfig withMemory(long bytes) {
    checkArgument(bytes >= 1, "memory must be 1 byte or more: %s", bytes);
    return change(builder -> builder.memory(bytes));
  }

  /** Sets the folder in which a statement that exceeds its budget writes. */
  public MpcConfig withSpillDirectory(Path folder) {
    return change(builder -> builder.spillDirectory(requireNonNull(folder, "folder")));
  }

  /** Seeds the hash functions. */
  public MpcConfig withSeed(long seed) {
    return change(builder -> builder.seed(seed));
  }

  /**
   * Runs rounds on another engine that is on the class path.
   *
   * @param name such as {@code spark}
   * @param context what that engine needs from the host, such as its Spark context
   */
  public MpcConfig withEngine(String name, @Nullable Object context) {
    return change(builder -> builder.engine(requireNonNull(name, "name")).engineContext(context));
  }

  /**
   * Borrows threads from the host. Tasks never wait for one another and the reading thread works
   * too, so an executor that is busy or refuses them only costs time. It is never shut down.
   */
  public MpcConfig withExecutor(Executor executor) {
    return change(builder -> builder.executor(requireNonNull(executor, "executor")));
  }

  /** Tells a listener of each run of a join, on the thread that ends or closes it. */
  public MpcConfig withListener(Consumer<? super JoinStatistics> listener) {
    requireNonNull(listener, "listener");
    return change(
        builder -> builder.listener(report -> listener.accept(new JoinStatistics(report))));
  }

  private MpcConfig change(UnaryOperator<Settings.Builder> change) {
    return new MpcConfig(change.apply(settings.toBuilder()).build());
  }
}
