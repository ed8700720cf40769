package org.calcitempc.internal.files.format;

import java.nio.file.Path;

/** Tells one listener per process, such as a progress bar, how far a pass over a file has come. */
public final class LoadProgress implements AutoCloseable {
  private static volatile Listener listener = (file, done, total) -> {};

  private final Path file;
  private final long total;
  private long done;

  /** Hears of progress, on the loading threads. A pass ends when {@code done == total}. */
  @FunctionalInterface
  public interface Listener {
    void update(Path file, long done, long total);
  }

  public LoadProgress(Path file, long total) {
    this.file = file;
    this.total = Math.max(1, total);
  }

  public static void listen(Listener replacement) {
    listener = replacement;
  }

  public synchronized void advance(long amount) {
    done = Math.min(done + amount, total - 1);
    listener.update(file, done, total);
  }

  @Override
  public synchronized void close() {
    listener.update(file, total, total);
  }
}
