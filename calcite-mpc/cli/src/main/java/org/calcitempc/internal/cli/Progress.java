package org.calcitempc.internal.cli;

import com.google.common.base.Ascii;
import com.google.common.base.Suppliers;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.calcitempc.internal.cli.output.TextTable;
import org.jspecify.annotations.Nullable;

/**
 * A progress bar on stderr. It appears only on a terminal and only once work has taken a while, and
 * it leaves no trace.
 */
final class Progress implements AutoCloseable {
  private static final long DELAY_MILLIS = 1500;
  private static final long PERIOD_MILLIS = 125;
  private static final int WIDTH = 24;
  private static final String ERASE_LINE = "\r\u001b[K";

  private final PrintWriter err;
  private final Supplier<Boolean> errIsTerminal;
  private final Supplier<Boolean> outIsTerminal;
  private volatile @Nullable Task task;
  // A join on disk is many short ones. The bar follows only those that outlast a frame.
  private volatile boolean joinIsNew;
  private volatile long rows;
  private @Nullable Timer timer;
  private boolean visible;
  private boolean wroteOutput;

  Progress(PrintWriter err, IntPredicate isTerminal) {
    this.err = err;
    this.errIsTerminal = Suppliers.memoize(() -> isTerminal.test(2));
    this.outIsTerminal = Suppliers.memoize(() -> isTerminal.test(1));
  }

  /** Starts the clock for one piece of work, which {@link #close} ends. */
  synchronized Progress start() {
    close();
    rows = 0;
    task = null;
    wroteOutput = false;
    long start = System.nanoTime();
    timer = new Timer("mpc-progress", true);
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            draw((System.nanoTime() - start) / 1_000_000);
          }
        },
        DELAY_MILLIS,
        PERIOD_MILLIS);
    return this;
  }

  void loading(Path file, long done, long total) {
    String name = Ascii.truncate(String.valueOf(file.getFileName()), 32, "...");
    task = done < total ? new Task(name, (double) done / total) : null;
  }

  void joining(int begun, int total) {
    if (begun == 0) {
      joinIsNew = true;
    }
    task = begun < total && !joinIsNew ? new Task("the join", (double) begun / total) : null;
  }

  void wrote(long rowCount) {
    rows = rowCount;
  }

  /** Gives way to results that go to the same screen. */
  synchronized void beforeOutput() {
    wroteOutput = true;
    if (visible && outIsTerminal.get()) {
      close();
    }
  }

  @Override
  public synchronized void close() {
    if (timer != null) {
      timer.cancel();
      timer = null;
    }
    if (visible) {
      err.print(ERASE_LINE);
      err.flush();
      visible = false;
    }
  }

  synchronized void draw(long millis) {
    if (timer == null || !errIsTerminal.get() || (wroteOutput && outIsTerminal.get())) {
      close();
      return;
    }
    err.print(ERASE_LINE + line(millis));
    err.flush();
    visible = true;
    joinIsNew = false;
  }

  private String line(long millis) {
    Task current = task;
    String bar;
    String activity;
    if (current != null) {
      bar = "=".repeat((int) (current.fraction() * WIDTH));
      activity = (int) (current.fraction() * 100) + "% of " + TextTable.printable(current.name());
    } else {
      // How much is left is not known, so the bar only shows that it is alive.
      int span = WIDTH - 3;
      bar = " ".repeat(Math.abs((int) (millis / PERIOD_MILLIS % (2 * span)) - span)) + "<=>";
      activity = "running";
    }
    if (rows > 0) {
      activity += String.format(Locale.ROOT, ", %,d rows", rows);
    }
    return String.format(
        Locale.ROOT,
        "[%-" + WIDTH + "s] %d:%02d %s",
        bar,
        millis / 60_000,
        millis / 1000 % 60,
        activity);
  }

  private record Task(String name, double fraction) {}
}
