package org.calcitempc.internal.engine;

import java.io.Serializable;
import java.util.List;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.PartOperator;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** The other processes of an engine, at the service of one statement. */
public interface Cluster {
  /** Returns how many tasks can run at once. */
  int slots();

  /** Runs each task in one of the processes, perhaps more than once. Results are in their order. */
  <R extends Serializable> List<R> run(List<? extends RemoteTask<R>> tasks, Class<R> result);

  /** Returns what an operator makes of each of the {@link Source#splits} of a source. */
  BatchStream scan(Source source, PartOperator operator);

  /**
   * Starts a join, and gives what an operator makes of each server's rows or finished groups. The
   * operator is not told their kinds, and the output must not be an aggregate without keys.
   */
  JoinRun join(JoinQuery query, List<Source> sources, PartOperator operator);

  /** Returns an operator's rows for the parts of a source, or null if only this process has it. */
  default @Nullable Source inParts(Source source, PartOperator operator) {
    Source computed = source.inParts(operator);
    if (computed != null || source.splits(1).isEmpty()) {
      return computed;
    }
    return new Source() {
      @Override
      public List<Column.Kind> kinds() {
        return operator.kinds(source.kinds());
      }

      @Override
      public BatchStream open() {
        return scan(source, operator);
      }
    };
  }

  /** Gives each statement the cluster of its connection, if that has one. */
  @FunctionalInterface
  interface Finder {
    Finder NONE = cancellation -> null;

    @Nullable Cluster find(Cancellation cancellation);
  }

  /** Work with a small result. */
  @FunctionalInterface
  interface RemoteTask<R extends Serializable> extends Serializable {
    R run(Cancellation cancellation);
  }
}
