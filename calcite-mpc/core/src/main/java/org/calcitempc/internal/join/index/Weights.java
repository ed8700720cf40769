package org.calcitempc.internal.join.index;

import java.util.stream.IntStream;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.LongColumn;
import org.jspecify.annotations.Nullable;

/**
 * How often each tuple of a trie counts. Small numbers take a byte each, so that a few repeated
 * edges do not treble a graph's trie.
 */
final class Weights {
  /** Those of a trie in which every tuple counts once. */
  static final Weights NONE = new Weights(new int[0], new long[0]);

  private static final int MOST_PACKED = 0xFF;

  /** Four to an int. Either this or the other array is empty. */
  private final int[] packed;

  private final long[] plain;

  private Weights(int[] packed, long[] plain) {
    this.packed = packed;
    this.plain = plain;
  }

  static Weights of(long @Nullable [] weights) {
    return weights == null ? NONE : new Weights(NONE.packed, weights);
  }

  /** Returns the weights that have the given {@link #array}. */
  static Weights of(Column array) {
    return array instanceof IntColumn ints
        ? new Weights(ints.values(), NONE.plain)
        : of(((LongColumn) array).values());
  }

  /** Returns zeros for so many tuples, which can each be counted up to a given number. */
  static Weights zeros(int size, int most, MemoryBudget memory) {
    memory.reserve(most <= MOST_PACKED ? size : (long) Long.BYTES * size);
    return most <= MOST_PACKED
        ? new Weights(new int[size / Integer.BYTES + 1], NONE.plain)
        : of(new long[size]);
  }

  Column array() {
    return packed.length > 0 ? IntColumn.of(packed) : LongColumn.of(plain);
  }

  void increment(int position) {
    if (packed.length > 0) {
      packed[position >>> 2] += 1 << Byte.SIZE * position;
    } else {
      plain[position]++;
    }
  }

  long get(int position) {
    return packed.length > 0
        ? packed[position >>> 2] >>> Byte.SIZE * position & MOST_PACKED
        : plain[position];
  }

  long[] toArray(int size) {
    return packed.length > 0 ? IntStream.range(0, size).mapToLong(this::get).toArray() : plain;
  }
}
