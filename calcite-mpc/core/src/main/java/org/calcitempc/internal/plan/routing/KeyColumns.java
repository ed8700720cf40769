package org.calcitempc.internal.plan.routing;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntUnaryOperator;

/**
 * Rows as plans see them: an {@code int} for each variable. Equal values must have equal keys in
 * every relation. Unequal values may share a key, which costs balance and nothing else.
 *
 * <p>What is derived from the keys is kept, so route one instance along all of a relation's routes.
 */
public final class KeyColumns {
  /** The key of NULL, where keys are hashes of values. */
  public static final int NULL_KEY = 0x9E3779B9;

  private final int size;
  private final Map<Integer, int[]> columns;
  private final RoutingKey variables;
  private final Map<RoutingKey, int[]> composites = new ConcurrentHashMap<>();
  private final Map<RoutingKey, Integer> ranges = new ConcurrentHashMap<>();
  private final Map<KeyClasses, int[]> positions = new ConcurrentHashMap<>();

  /** Takes a column of at least {@code size} keys for each variable. */
  public KeyColumns(int size, Map<Integer, int[]> columns) {
    this.size = size;
    this.columns = Map.copyOf(columns);
    this.variables = RoutingKey.of(columns.keySet().stream().mapToInt(x -> x).toArray());
  }

  /** Takes codes, and a number that each variable's lie below. */
  public static KeyColumns ofCodes(
      int size, Map<Integer, int[]> columns, IntUnaryOperator domainSize) {
    KeyColumns keys = new KeyColumns(size, columns);
    for (int variable : columns.keySet()) {
      int range = domainSize.applyAsInt(variable);
      keys.ranges.put(RoutingKey.of(variable), range <= 2L * size ? range : 0);
    }
    return keys;
  }

  public int size() {
    return size;
  }

  public RoutingKey variables() {
    return variables;
  }

  /** Returns the keys of one variable. */
  public int[] column(int variable) {
    return Objects.requireNonNull(columns.get(variable));
  }

  /** Returns each row's key: its variable's own, or a hash of those of several. */
  public int[] of(RoutingKey key) {
    if (key.variables().length() == 1) {
      return column(key.variables().get(0));
    }
    return composites.computeIfAbsent(
        key,
        unused -> {
          long[] fingerprints = fingerprints(key);
          int[] hashes = new int[size];
          for (int row = 0; row < size; row++) {
            hashes[row] = (int) LongIndex.mix(fingerprints[row]);
          }
          return hashes;
        });
  }

  /**
   * Returns a number that all keys lie below, if they are not negative and few for the rows; or 0.
   */
  public int denseRange(RoutingKey key) {
    return ranges.computeIfAbsent(
        key,
        unused -> {
          int[] column = of(key);
          int union = 0;
          int greatest = 0;
          for (int row = 0; row < size; row++) {
            union |= column[row];
            greatest = Math.max(greatest, column[row]);
          }
          return union >= 0 && greatest < 2L * size ? greatest + 1 : 0;
        });
  }

  /** Returns the length of a table by key, if the keys repeat so much that one pays; or 0. */
  public int tableLength(RoutingKey key) {
    int range = denseRange(key);
    return range > size / 2 ? 0 : range;
  }

  /** Returns a hash of each row's keys that is wide enough to tell rows apart in an estimate. */
  public long[] fingerprints(RoutingKey key) {
    long[] hashes = new long[size];
    for (int variable : key.variables().toArray()) {
      int[] column = column(variable);
      for (int row = 0; row < size; row++) {
        hashes[row] = LongIndex.mix(hashes[row]) + column[row];
      }
    }
    return hashes;
  }

  /** Returns each row's position among the frequent keys, or -1. */
  public int[] positions(KeyClasses classes) {
    return positions.computeIfAbsent(classes, unused -> classes.positions(of(classes.key()), size));
  }
}
