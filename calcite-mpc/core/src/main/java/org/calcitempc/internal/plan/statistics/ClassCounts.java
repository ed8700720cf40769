package org.calcitempc.internal.plan.statistics;

import java.io.Serializable;
import java.util.List;
import org.calcitempc.internal.plan.routing.Buckets;
import org.calcitempc.internal.plan.routing.KeyClasses;
import org.calcitempc.internal.plan.routing.KeyColumns;
import org.calcitempc.internal.vector.Selection;

/** How many rows there are of each combination of classes. Counts of batches add up. */
public final class ClassCounts implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The most keys whose classes fit in a combination. */
  static final int MAX_KEYS = Long.SIZE / KeyClasses.BITS;

  /** The counts of no rows. */
  public static final ClassCounts NONE = new ClassCounts(new Tally());

  final long[] combinations;
  final double[] counts;

  private ClassCounts(Tally tally) {
    combinations = tally.values();
    counts = tally.sums();
  }

  /** Counts the rows of a batch. */
  public static ClassCounts of(KeyColumns keys, List<KeyClasses> classes) {
    return of(keys, classes, 1);
  }

  /** Counts the rows of one key's classes, given the degrees of the keys 0, 1, 2 and so on. */
  public static ClassCounts of(int[] degrees, KeyClasses classes) {
    byte[] classOf = classes.tabulate(degrees.length);
    int[] rows = new int[classes.count()];
    for (int key = 0; key < degrees.length; key++) {
      rows[classOf[key]] += degrees[key];
    }
    return of(rows, 1);
  }

  private static ClassCounts of(int[] rowsByCombination, double weight) {
    Tally tally = new Tally();
    for (int combination = 0; combination < rowsByCombination.length; combination++) {
      if (rowsByCombination[combination] > 0) {
        tally.add(combination, rowsByCombination[combination] * weight);
      }
    }
    return new ClassCounts(tally);
  }

  static ClassCounts of(KeyColumns keys, List<KeyClasses> classes, double weight) {
    int bits = classes.size() * KeyClasses.BITS;
    if (1L << bits <= keys.size()) {
      return of(count(keys, classes, 1 << bits), weight);
    }
    Tally tally = new Tally();
    for (long combination : combinations(keys, classes)) {
      tally.add(combination, weight);
    }
    return new ClassCounts(tally);
  }

  /** Counts few combinations, a vector of rows at a time. */
  private static int[] count(KeyColumns keys, List<KeyClasses> classes, int combinations) {
    List<byte[]> tables =
        classes.stream().map(one -> one.tabulate(keys.tableLength(one.key()))).toList();
    int[] rows = new int[combinations];
    for (int from = 0; from < keys.size(); from += Selection.VECTOR_SIZE) {
      int[] vector = new int[Math.min(Selection.VECTOR_SIZE, keys.size() - from)];
      for (int place = 0; place < classes.size(); place++) {
        KeyClasses one = classes.get(place);
        byte[] table = tables.get(place);
        if (table.length > 0) {
          add(table, keys.of(one.key()), from, place, vector);
        } else {
          int[] positions = keys.positions(one);
          for (int i = 0; i < vector.length; i++) {
            vector[i] |= one.classAt(positions[from + i]) << (place * KeyClasses.BITS);
          }
        }
      }
      Buckets.count(vector, rows);
    }
    return rows;
  }

  private static void add(byte[] classOfKey, int[] keys, int from, int place, int[] combinations) {
    for (int i = 0; i < combinations.length; i++) {
      combinations[i] |= classOfKey[keys[from + i]] << (place * KeyClasses.BITS);
    }
  }

  /** Returns each row's classes, packed with the first key's in the lowest bits. */
  static long[] combinations(KeyColumns keys, List<KeyClasses> classes) {
    long[] combinations = new long[keys.size()];
    for (int i = 0; i < classes.size(); i++) {
      KeyClasses one = classes.get(i);
      int[] positions = keys.positions(one);
      for (int row = 0; row < combinations.length; row++) {
        combinations[row] |= (long) one.classAt(positions[row]) << (i * KeyClasses.BITS);
      }
    }
    return combinations;
  }

  /** Returns the class of the key at a place in a combination. */
  static int classOf(long combination, int place) {
    return (int) (combination >>> (place * KeyClasses.BITS)) & (KeyClasses.MAX_CLASSES - 1);
  }

  public ClassCounts plus(ClassCounts other) {
    Tally tally = new Tally();
    for (ClassCounts part : List.of(this, other)) {
      for (int i = 0; i < part.counts.length; i++) {
        tally.add(part.combinations[i], part.counts[i]);
      }
    }
    return new ClassCounts(tally);
  }
}
