package org.calcitempc.internal.cli;

import com.google.common.util.concurrent.Uninterruptibles;
import java.lang.invoke.MethodHandles;
import java.util.Calendar;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import org.apache.calcite.jdbc.JavaTypeFactoryImpl;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptRules;
import org.apache.calcite.plan.volcano.VolcanoPlanner;
import org.apache.calcite.prepare.CalcitePrepareImpl;
import org.apache.calcite.rel.logical.LogicalValues;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.sql2rel.StandardConvertletTable;
import org.calcitempc.internal.library.Library;
import org.jspecify.annotations.Nullable;

/**
 * Initialises Calcite's largest classes on a second core, while the flags are parsed.
 *
 * <p>Calcite's static initialisers refer to each other in cycles, which two threads could deadlock
 * on. So no other thread may use Calcite before {@link #finish}.
 */
final class Warmup {
  private static final List<String> SQL_COMMANDS = List.of("query", "explain", "shell", "demo");
  private static final List<String> NO_WORK = List.of("help", "--help", "-h", "--version", "-V");

  private static @Nullable Thread started;

  private Warmup() {}

  static void startFor(String[] args) {
    List<String> words = List.of(args);
    if (!Collections.disjoint(words, SQL_COMMANDS) && Collections.disjoint(words, NO_WORK)) {
      started = new Thread(new Initializer(), "mpc-warmup");
      started.setDaemon(true);
      started.start();
    }
  }

  static void finish() {
    if (started != null) {
      // Calcite takes longer than the flags, which leaves time for slow parts of the JDK.
      UUID.randomUUID();
      Calendar.getInstance();
      Uninterruptibles.joinUninterruptibly(started);
    }
  }

  /** A class of its own, so that a command without SQL loads nothing of Calcite. */
  private static final class Initializer implements Runnable {
    @Override
    public void run() {
      // The order is that of a first statement, because in a cycle the order matters.
      initialize(org.calcitempc.jdbc.Driver.class, CalcitePrepareImpl.class, RelOptRules.class);
      RelOptCluster cluster =
          RelOptCluster.create(new VolcanoPlanner(), new RexBuilder(new JavaTypeFactoryImpl()));
      initialize(StandardConvertletTable.class, Library.class);
      // The first filter or projection asks for this, and Janino then compiles its handler.
      cluster.getMetadataQuery().collations(LogicalValues.createOneRow(cluster));
    }

    private static void initialize(Class<?>... types) {
      try {
        for (Class<?> type : types) {
          MethodHandles.lookup().ensureInitialized(type);
        }
      } catch (IllegalAccessException e) {
        throw new LinkageError("Not the Calcite that mpc was built with", e);
      }
    }
  }
}
