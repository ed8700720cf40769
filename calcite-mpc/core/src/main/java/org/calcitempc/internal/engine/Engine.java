package org.calcitempc.internal.engine;

import java.util.List;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** A place where plans run. All but the thread engine are found by {@code ServiceLoader}. */
public interface Engine {
  /** Returns the value of the {@code engine} option that selects it. */
  String name();

  /** Reads the sources, plans, and starts the join. The caller must close the run. */
  JoinRun start(JoinQuery query, List<Source> sources, JoinOptions options, Execution execution);

  /** Reads the sources and plans with every strategy, but joins nothing. */
  JoinReport explain(
      JoinQuery query, List<Source> sources, JoinOptions options, Execution execution);

  /** Returns the engine's other processes, if it has any. None is started until it is used. */
  default @Nullable Cluster cluster(JoinOptions options, Execution execution) {
    return null;
  }
}
