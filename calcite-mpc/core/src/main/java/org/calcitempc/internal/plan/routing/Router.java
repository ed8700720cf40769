package org.calcitempc.internal.plan.routing;

import java.util.Arrays;
import java.util.List;
import org.calcitempc.internal.vector.Gather;
import org.jspecify.annotations.Nullable;

/**
 * Carries out a route, for every engine.
 *
 * <p>Cells that differ only along sides on which the route replicates receive the same rows, called
 * a bucket. So each row falls in at most one bucket, which can be stored once and read by all its
 * cells.
 */
public final class Router {
  private final Route route;
  private final int sender;
  private final int[] shares;

  /** What a step along each side adds to the bucket; 0 where the route replicates. */
  private final int[] strides;

  private final int buckets;

  /** For each bucket of the partitioned sides, how many rows have been spread from it. */
  private int[] turns = {};

  /**
   * Creates a router for one sender and thread. Given the same rows in the same order, it repeats.
   *
   * @param sender tells the senders of one relation apart, so that they start to spread rows at
   *     different cells
   */
  public Router(Step step, Route route, int sender) {
    this.route = route;
    this.sender = sender;
    shares = step.shares().stream().mapToInt(Step.Share::parts).toArray();
    strides = new int[shares.length];
    int stride = 1;
    for (int side = 0; side < shares.length; side++) {
      if (!(route.axes().get(side) instanceof Axis.Replicate)) {
        strides[side] = stride;
        stride *= shares[side];
      }
    }
    buckets = stride;
  }

  public int buckets() {
    return buckets;
  }

  /** Returns the bucket that a cell receives. */
  public int bucketOf(int cell) {
    int bucket = 0;
    int rest = cell;
    for (int side = 0; side < shares.length; side++) {
      bucket += rest % shares[side] * strides[side];
      rest /= shares[side];
    }
    return bucket;
  }

  /** Returns whether every cell gets every row, so that routing takes no time and no memory. */
  public boolean sendsAllAlike() {
    return buckets == 1 && route.filters().isEmpty();
  }

  /** Sorts a batch's rows into buckets, leaving out those that the route does not send. */
  public Buckets route(KeyColumns keys) {
    if (sendsAllAlike()) {
      return Buckets.whole(keys.size());
    }
    int[] rows = filter(keys);
    return Buckets.sort(rows, bucketsOf(keys, rows), buckets);
  }

  /** Returns how many rows {@link #route} would put in each bucket, as buckets that list none. */
  public Buckets count(KeyColumns keys) {
    return sendsAllAlike()
        ? Buckets.whole(keys.size())
        : new Buckets(null, Buckets.starts(bucketsOf(keys, filter(keys)), buckets));
  }

  private int[] bucketsOf(KeyColumns keys, int @Nullable [] rows) {
    int[] bucketOf = new int[rows == null ? keys.size() : rows.length];
    List<Axis> axes = route.axes();
    for (int side = 0; side < shares.length; side++) {
      if (axes.get(side) instanceof Axis.Partition partition) {
        Partitioner partitioner = partition.partitioner();
        int[] column = keys.of(partitioner.key());
        addParts(
            rows == null ? column : Gather.of(column, rows),
            partitioner,
            partitioner.tabulate(keys.tableLength(partitioner.key())),
            strides[side],
            bucketOf);
      }
    }
    if (axes.contains(Axis.SPREAD)) {
      spread(axes.indexOf(Axis.SPREAD), bucketOf);
    }
    return bucketOf;
  }

  private static void addParts(
      int[] keys, Partitioner partitioner, int[] table, int stride, int[] bucketOf) {
    if (table.length > 0) {
      for (int i = 0; i < bucketOf.length; i++) {
        bucketOf[i] += stride * table[keys[i]];
      }
    } else {
      for (int i = 0; i < bucketOf.length; i++) {
        bucketOf[i] += stride * partitioner.partOf(keys[i]);
      }
    }
  }

  /** Returns the rows that pass the filters; null for all. */
  private int @Nullable [] filter(KeyColumns keys) {
    if (route.filters().isEmpty()) {
      return null;
    }
    int count = keys.size();
    int[] rows = new int[count];
    Arrays.setAll(rows, row -> row);
    for (Route.Filter filter : route.filters()) {
      KeyClasses classes = filter.classes();
      int[] positions = keys.positions(classes);
      int kept = 0;
      for (int i = 0; i < count; i++) {
        int row = rows[i];
        rows[kept] = row;
        kept += (int) (filter.mask() >>> classes.classAt(positions[row])) & 1;
      }
      count = kept;
    }
    return count == rows.length ? rows : Arrays.copyOf(rows, count);
  }

  /** Taking turns within each partition is exactly even, whatever the order of the rows. */
  private void spread(int side, int[] bucketOf) {
    if (turns.length == 0) {
      turns = new int[buckets];
      Arrays.fill(turns, Math.floorMod(LongIndex.mix(sender), shares[side]));
    }
    for (int i = 0; i < bucketOf.length; i++) {
      int turn = turns[bucketOf[i]];
      turns[bucketOf[i]] = turn + 1 == shares[side] ? 0 : turn + 1;
      bucketOf[i] += turn * strides[side];
    }
  }
}
