package org.calcitempc.internal.spark;

import java.util.List;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.engine.Engine;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.engine.JoinRun;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** The engine behind {@code engine=spark}. The driver plans; the executors hold the data. */
public final class SparkEngine implements Engine {
  @Override
  public String name() {
    return "spark";
  }

  @Override
  public JoinRun start(
      JoinQuery query, List<Source> sources, JoinOptions options, Execution execution) {
    return spark(options, execution).start(query, sources, null);
  }

  @Override
  public JoinReport explain(
      JoinQuery query, List<Source> sources, JoinOptions options, Execution execution) {
    return spark(options, execution).explain(query, sources);
  }

  @Override
  public @Nullable Cluster cluster(JoinOptions options, Execution execution) {
    return hasSpark() ? spark(options, execution) : null;
  }

  private static SparkCluster spark(JoinOptions options, Execution execution) {
    if (!hasSpark()) {
      throw new MpcException(
          "Engine 'spark' needs org.apache.spark:spark-core_2.13 on the class path; add it, or run"
              + " ./mpc --engine spark");
    }
    return new SparkCluster(options, execution);
  }

  private static boolean hasSpark() {
    try {
      Class.forName("org.apache.spark.SparkContext", false, SparkEngine.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }
}
