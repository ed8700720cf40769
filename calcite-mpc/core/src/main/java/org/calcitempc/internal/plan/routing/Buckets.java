package org.calcitempc.internal.plan.routing;

import org.jspecify.annotations.Nullable;

/**
 * Rows, grouped by bucket and ascending within each.
 *
 * @param rows null stands for 0, 1, 2 and so on
 * @param starts where each bucket begins in {@code rows}, and last where they end
 */
public record Buckets(int @Nullable [] rows, int[] starts) {
  /** Returns one bucket of all rows. */
  public static Buckets whole(int rows) {
    return new Buckets(null, new int[] {0, rows});
  }

  /** Groups rows by counting sort; the i-th of them belongs to {@code bucketOf[i]}. */
  public static Buckets sort(int @Nullable [] rows, int[] bucketOf, int buckets) {
    int[] starts = starts(bucketOf, buckets);
    int[] next = starts.clone();
    int[] sorted = new int[bucketOf.length];
    for (int i = 0; i < sorted.length; i++) {
      sorted[next[bucketOf[i]]++] = rows == null ? i : rows[i];
    }
    return new Buckets(sorted, starts);
  }

  static int[] starts(int[] bucketOf, int buckets) {
    int[] sizes = new int[buckets];
    count(bucketOf, sizes);
    int[] starts = new int[buckets + 1];
    for (int bucket = 0; bucket < buckets; bucket++) {
      starts[bucket + 1] = starts[bucket] + sizes[bucket];
    }
    return starts;
  }

  /** Adds each row to the size of its bucket. */
  public static void count(int[] bucketOf, int[] sizes) {
    // Neighbours often share a bucket, and would wait for each other's increment of one counter.
    int[] second = sizes.length > bucketOf.length ? sizes : new int[sizes.length];
    int half = bucketOf.length / 2;
    for (int i = 0; i < half; i++) {
      sizes[bucketOf[i]]++;
      second[bucketOf[half + i]]++;
    }
    if (bucketOf.length % 2 == 1) {
      sizes[bucketOf[bucketOf.length - 1]]++;
    }
    for (int bucket = 0; second != sizes && bucket < sizes.length; bucket++) {
      sizes[bucket] += second[bucket];
    }
  }

  public int count() {
    return starts.length - 1;
  }

  public int from(int bucket) {
    return starts[bucket];
  }

  public int to(int bucket) {
    return starts[bucket + 1];
  }

  public int size(int bucket) {
    return to(bucket) - from(bucket);
  }

  /** Returns the row at a place between a bucket's {@link #from} and {@link #to}. */
  public int row(int place) {
    return rows == null ? place : rows[place];
  }

  /** Returns a copy of a bucket's rows. */
  public int[] rowsOf(int bucket) {
    int[] copy = new int[size(bucket)];
    for (int i = 0; i < copy.length; i++) {
      copy[i] = row(from(bucket) + i);
    }
    return copy;
  }
}
