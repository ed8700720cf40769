package org.calcitempc.internal.plan.routing;

import java.io.Serializable;
import java.util.List;

/** Maps keys to parts: frequent keys as they were assigned, and the rest by a seeded hash. */
public final class Partitioner implements Serializable {
  private static final long serialVersionUID = 1L;

  private final KeyClasses classes;
  private final int parts;
  private final long seed;
  private final char[][] assigned;
  private final char[] slots;

  /**
   * Creates a partitioner.
   *
   * @param assigned for each class, the part of each of its keys; empty if the class is hashed
   * @param slots the parts that hashed keys choose from, each as often as it has room; empty, if no
   *     key is assigned
   */
  public Partitioner(KeyClasses classes, int parts, long seed, char[][] assigned, char[] slots) {
    this.classes = classes;
    this.parts = parts;
    this.seed = seed;
    this.assigned = assigned;
    this.slots = slots;
  }

  public static Partitioner hashing(RoutingKey key, int parts, long seed) {
    return new Partitioner(
        new KeyClasses(key, List.of()), parts, seed, new char[1][0], new char[0]);
  }

  public RoutingKey key() {
    return classes.key();
  }

  /**
   * Returns whether it only hashes, so that each part has one key of each run of so many keys as
   * there are parts.
   */
  public boolean isPlain() {
    return slots.length == 0;
  }

  /**
   * Returns the key that a part of a plain partitioner has of a run. Run 0 begins with the key 0.
   */
  public long keyOf(int run, int part) {
    return (long) run * parts + Math.floorMod(part - rotation(run, parts), parts);
  }

  /** Returns a value that is equal for partitioners only if they give every key the same part. */
  Object identity() {
    return isPlain() ? List.of(parts, seed) : this;
  }

  /** Returns the part of each key from 0 up to a limit. */
  int[] tabulate(int limit) {
    byte[] classOf = classes.tabulate(limit);
    int[] table = new int[limit];
    for (int key = 0; key < limit; key++) {
      table[key] =
          isPlain() || classOf[key] != KeyClasses.LIGHT
              ? partOf(key)
              : slots[hash(key, slots.length)];
    }
    return table;
  }

  /** Returns the part of a key. */
  int partOf(int key) {
    if (isPlain()) {
      return hash(key, parts);
    }
    int position = classes.position(key);
    int c = classes.classAt(position);
    return assigned[c].length == 0
        ? slots[hash(key, slots.length)]
        : assigned[c][position - classes.start(c)];
  }

  /**
   * Rotates each run of {@code range} neighbouring keys by a random amount. No two keys of a run
   * collide, so dense keys come out exactly even, and any others as even as by a plain hash.
   */
  private int hash(int key, int range) {
    int run = Math.floorDiv(key, range);
    int slot = key - run * range + rotation(run, range) - range;
    return slot + (slot >> 31 & range);
  }

  private int rotation(int run, int range) {
    return (int) ((LongIndex.mix(seed + run) >>> Integer.SIZE) * range >>> Integer.SIZE);
  }
}
