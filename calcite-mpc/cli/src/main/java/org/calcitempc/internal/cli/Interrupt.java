package org.calcitempc.internal.cli;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** On Ctrl-C, cancels the running statement and gives the command a moment to clean up. */
final class Interrupt implements AutoCloseable {
  private static final int GRACE_SECONDS = 2;

  private final Runnable announce;
  private final CountDownLatch finished = new CountDownLatch(1);
  private volatile @Nullable Statement running;
  private volatile boolean happened;

  Interrupt(Runnable announce) {
    this.announce = announce;
  }

  void install() {
    Runtime.getRuntime().addShutdownHook(new Thread(this::fire, "mpc-interrupt"));
  }

  /** Returns the statement, which is now the one to cancel. */
  Statement watch(Statement statement) {
    running = statement;
    return statement;
  }

  /** Call it once a result has ended: Calcite can take a cancel for the end of an input. */
  void check() throws SQLException {
    if (happened) {
      throw new SQLException("Cancelled");
    }
  }

  boolean happened() {
    return happened;
  }

  /** Says that the command has ended, with nothing left to clean up. */
  @Override
  public void close() {
    finished.countDown();
  }

  private void fire() {
    if (finished.getCount() == 0) {
      return;
    }
    happened = true;
    announce.run();
    Statement statement = running;
    try {
      if (statement != null && !statement.isClosed()) {
        statement.cancel();
        finished.await(GRACE_SECONDS, TimeUnit.SECONDS);
      }
    } catch (SQLException | InterruptedException e) {
      // The JVM is on its way out, and its other hooks remove drafts and spill files.
      Thread.currentThread().interrupt();
    }
  }
}
