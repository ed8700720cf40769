package org.calcitempc.internal.join.index;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the lists that a variable's next values will select, many at a time. While the variable's
 * own lists are visited one after another, it looks past the end of the current one, as a short
 * list alone has too few misses of the cache to overlap.
 */
public final class Lookahead {
  private static final int WINDOW = 64;

  private final Cursor source;
  private final Cursor[] targets;

  /** The positions of the source whose values were last fetched for. */
  private int from;

  private int to;

  private Lookahead(Cursor source, Cursor[] targets) {
    this.source = source;
    this.targets = targets;
  }

  /**
   * Takes a variable's cursors, the one whose list changes most often last. Returns null if all is
   * in the cache.
   */
  public static @Nullable Lookahead of(Cursor[] cursors) {
    Cursor source = cursors[cursors.length - 1];
    Cursor[] targets =
        Arrays.stream(cursors)
            .filter(cursor -> cursor != source && cursor.missesCache())
            .toArray(Cursor[]::new);
    return targets.length == 0 || source.isRoot() ? null : new Lookahead(source, targets);
  }

  /** Prepares for the values of a run, which the source's current list has. */
  public void before(Run run) {
    int start = source.from();
    int end = source.to();
    if (start <= from || start > to || end - start > 2 * WINDOW) {
      touch(run.values, run.from, Math.min(run.to, run.from + WINDOW));
      to = end;
    } else if (end > to) {
      int next = Math.min(source.values.length, Math.max(end, to + WINDOW));
      touch(source.values, to, next);
      to = next;
    }
    from = start;
  }

  private void touch(int[] values, int start, int end) {
    for (Cursor target : targets) {
      target.touch(values, start, end);
    }
  }
}
