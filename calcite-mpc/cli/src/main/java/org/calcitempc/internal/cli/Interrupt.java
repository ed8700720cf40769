package org.calcitempc.internal.cli;

import com.google.common.util.concurrent.Uninterruptibles;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** On Ctrl-C, cancels the running statement and gives the command a moment to clean up. */
final class Interrupt implements AutoCloseable {
  private static final Duration GRACE = Duration.ofSeconds(2);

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
    if (cancel(running)) {
      Uninterruptibles.awaitUninterruptibly(finished, GRACE);
    }
  }

  private static boolean cancel(@Nullable Statement statement) {
    try {
      if (statement != null) {
        statement.cancel();
      }
      return statement != null;
    } catch (SQLException alreadyClosed) {
      return false;
    }
  }
}
