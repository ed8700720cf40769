package org.calcitempc.internal.join.index;

import org.calcitempc.internal.runtime.MemoryBudget;
import org.jspecify.annotations.Nullable;

/** The dense lists of a trie level, each as the words from its least value to its greatest. */
final class Bitmaps {
  static final int NONE = Integer.MIN_VALUE;

  private static final int SHORTEST = 8;
  private static final int MOST_WORDS_PER_VALUE = 4;
  private static final int WORDS_PER_ROW = 4;

  final long[] words;

  /** For each list, what to add to {@code value >>> 6} to get its word; or {@link #NONE}. */
  final int[] origins;

  /** No shorter list has a bitmap, which spares most lists a miss of the cache in the origins. */
  final int shortest;

  private Bitmaps(long[] words, int[] origins, int shortest) {
    this.words = words;
    this.origins = origins;
    this.shortest = shortest;
  }

  /** Returns bitmaps for the densest lists that there is room for, or null if there are none. */
  static @Nullable Bitmaps of(int[] values, int[] offsets, MemoryBudget memory) {
    int lists = offsets.length - 1;
    long room = Math.min((long) WORDS_PER_ROW * offsets[lists], memory.available() / 64);
    room = Math.min(room, Math.max(1 << 21, offsets[lists] / 2));
    for (int sparsity = MOST_WORDS_PER_VALUE; sparsity > 0; sparsity /= 2) {
      long total = 0;
      for (int list = 0; list < lists; list++) {
        total += words(values, offsets[list], offsets[list + 1], sparsity);
      }
      if (total == 0) {
        break;
      }
      if (total <= room && memory.tryReserve(8 * total + 4L * lists)) {
        return build(values, offsets, sparsity, (int) total);
      }
    }
    return null;
  }

  private static Bitmaps build(int[] values, int[] offsets, int sparsity, int total) {
    long[] words = new long[total];
    int[] origins = new int[offsets.length - 1];
    int used = 0;
    int shortest = Integer.MAX_VALUE;
    for (int list = 0; list < origins.length; list++) {
      int length = words(values, offsets[list], offsets[list + 1], sparsity);
      int origin = length == 0 ? NONE : used - (values[offsets[list]] >>> 6);
      origins[list] = origin;
      used += length;
      shortest = length == 0 ? shortest : Math.min(shortest, offsets[list + 1] - offsets[list]);
      for (int i = offsets[list]; length > 0 && i < offsets[list + 1]; i++) {
        words[origin + (values[i] >>> 6)] |= 1L << values[i];
      }
    }
    return new Bitmaps(words, origins, shortest);
  }

  /** Returns the words that a list takes, or 0 if it is too short or too sparse. */
  private static int words(int[] values, int from, int to, int sparsity) {
    if (to - from < SHORTEST) {
      return 0;
    }
    int words = (values[to - 1] >>> 6) - (values[from] >>> 6) + 1;
    return words <= (long) sparsity * (to - from) ? words : 0;
  }
}
