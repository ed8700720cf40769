package org.calcitempc.internal.plan.routing;

import com.google.common.primitives.ImmutableLongArray;
import com.google.common.primitives.Ints;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Sorts the keys of a variable into classes of like degree. Class 0 has every key that is not
 * frequent. The frequent ones have positions, class by class. A set of classes is a bit mask.
 */
public final class KeyClasses implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The class of the keys that are not frequent. */
  public static final int LIGHT = 0;

  /** Bits that a class's number takes. */
  public static final int BITS = 5;

  public static final int MAX_CLASSES = 1 << BITS;

  private final RoutingKey key;
  private final LongIndex positions = new LongIndex();
  private final int[] starts;

  /** The least number above all frequent keys, taken as unsigned. */
  private long end;

  /** Indexed by position plus one, so that the position -1 finds the light class. */
  private final byte[] classAt;

  /** Takes the keys of classes 1, 2 and so on. */
  public KeyClasses(RoutingKey key, List<int[]> frequent) {
    this.key = key;
    starts = new int[frequent.size() + 2];
    classAt = new byte[1 + frequent.stream().mapToInt(keys -> keys.length).sum()];
    for (int c = 1; c <= frequent.size(); c++) {
      for (int member : frequent.get(c - 1)) {
        classAt[positions.add(member) + 1] = (byte) c;
        end = Math.max(end, Integer.toUnsignedLong(member) + 1);
      }
      starts[c + 1] = positions.size();
    }
  }

  public static boolean contains(long mask, int c) {
    return (mask >>> c & 1) != 0;
  }

  public RoutingKey key() {
    return key;
  }

  /** Returns the number of classes, the light one included. */
  public int count() {
    return starts.length - 1;
  }

  public long all() {
    return (1L << count()) - 1;
  }

  public int start(int c) {
    return starts[c];
  }

  /** Returns how many frequent keys a class has. */
  public int size(int c) {
    return starts[c + 1] - starts[c];
  }

  /** Returns how many keys some classes have, counting the light class as endless. */
  public int size(long mask) {
    if (contains(mask, LIGHT)) {
      return Integer.MAX_VALUE;
    }
    int size = 0;
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      size += size(Long.numberOfTrailingZeros(rest));
    }
    return size;
  }

  /** Returns a key's position, or -1 if it is not frequent. */
  public int position(int member) {
    return positions.find(member);
  }

  /** Returns the positions of the first so many keys of a column. */
  int[] positions(int[] keys, int count) {
    int[] found = new int[count];
    if (end > Math.min(2L * count, Integer.MAX_VALUE / 2)) {
      Arrays.setAll(found, row -> position(keys[row]));
      return found;
    }
    // Dense codes are looked up in a table, several times faster than by hashing.
    int[] table = new int[(int) end];
    for (int position = 0; position < positions.size(); position++) {
      table[(int) positions.value(position)] = position + 1;
    }
    for (int row = 0; row < count; row++) {
      int member = keys[row];
      found[row] = member >= 0 && member < table.length ? table[member] - 1 : -1;
    }
    return found;
  }

  /** Returns the class of each key from 0 up to a limit. */
  public byte[] tabulate(int limit) {
    byte[] table = new byte[limit];
    for (int position = 0; position < positions.size(); position++) {
      long member = positions.value(position);
      if (member >= 0 && member < limit) {
        table[(int) member] = classAt[position + 1];
      }
    }
    return table;
  }

  /** Returns a value that is equal for classes only if they have the same keys. */
  public Object contents() {
    return List.of(
        key,
        Ints.asList(starts),
        ImmutableLongArray.copyOf(
            IntStream.range(0, positions.size()).mapToLong(positions::value)));
  }

  public int classAt(int position) {
    return classAt[position + 1];
  }
}
