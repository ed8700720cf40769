package org.calcitempc.internal.engine;

import java.util.List;
import java.util.ServiceLoader;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** The way to run a join, on the engine that its options name. */
public final class Joins {
  private Joins() {}

  /** Plans and starts the join. It may go on reading a source. The caller must close the run. */
  public static JoinRun start(
      JoinQuery query, List<Source> sources, JoinOptions options, Execution execution) {
    if (!options.isOneServer() || !options.engine().equals(ThreadEngine.NAME)) {
      return startWhole(query, sources, options, execution);
    }
    List<SourceReader> readers = sources.stream().map(SourceReader::new).toList();
    JoinRun streamed = null;
    try {
      streamed =
          StreamedJoin.start(
              query,
              readers,
              (part, rows) -> startWhole(part, rows, options, execution),
              execution);
      return streamed != null
          ? streamed
          : startWhole(query, List.copyOf(readers), options, execution);
    } finally {
      if (streamed == null) {
        readers.forEach(SourceReader::close);
      }
    }
  }

  /** As {@link #start}, but every source is read and filtered before any row is given. */
  public static JoinRun startWhole(
      JoinQuery query, List<Source> sources, JoinOptions options, Execution execution) {
    return engine(options.engine()).start(query, sources, options, execution);
  }

  /** Reads the sources and plans with every strategy, but joins nothing. */
  public static JoinReport explain(
      JoinQuery query, List<Source> sources, JoinOptions options, Execution execution) {
    return engine(options.engine()).explain(query, sources, options, execution);
  }

  /**
   * Returns the other processes of the options' engine. Only a join fails for want of the engine.
   */
  public static @Nullable Cluster cluster(JoinOptions options, Execution execution) {
    Engine engine = find(options.engine());
    return engine == null ? null : engine.cluster(options, execution);
  }

  private static @Nullable Engine find(String name) {
    if (name.equals(ThreadEngine.NAME)) {
      return new ThreadEngine();
    }
    for (Engine engine : ServiceLoader.load(Engine.class, Engine.class.getClassLoader())) {
      if (engine.name().equals(name)) {
        return engine;
      }
    }
    return null;
  }

  private static Engine engine(String name) {
    Engine engine = find(name);
    if (engine != null) {
      return engine;
    }
    String remedy =
        name.equals("spark")
            ? "add org.calcitempc:calcite-mpc-spark and Apache Spark to the class path, or run"
                + " ./mpc --engine spark"
            : "'engine' must be threads or spark";
    throw new MpcException("Engine '" + name + "' is not available; " + remedy);
  }
}
