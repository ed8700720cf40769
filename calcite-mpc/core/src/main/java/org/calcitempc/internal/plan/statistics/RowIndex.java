package org.calcitempc.internal.plan.statistics;

import com.google.common.base.Suppliers;
import java.util.function.Supplier;
import org.calcitempc.internal.plan.routing.Buckets;
import org.calcitempc.internal.plan.routing.LongIndex;

/** Rows, grouped by a fingerprint of their keys, or by a dense key itself. */
final class RowIndex {
  private final LongIndex fingerprints = new LongIndex();
  private final int[] groupOfRow;
  private final int[] sizes;

  /** Most questions are about sizes alone. */
  private final Supplier<Buckets> rows = Suppliers.memoize(this::list);

  RowIndex(long[] ofRow) {
    groupOfRow = new int[ofRow.length];
    for (int row = 0; row < ofRow.length; row++) {
      groupOfRow[row] = fingerprints.add(ofRow[row]);
    }
    sizes = sizes(groupOfRow, fingerprints.size());
  }

  /** Takes keys from 0 up to a range. Each is its own group, which may be empty. */
  RowIndex(int[] keys, int range) {
    groupOfRow = keys;
    sizes = sizes(keys, range);
  }

  private static int[] sizes(int[] groups, int count) {
    int[] sizes = new int[count];
    for (int group : groups) {
      sizes[group]++;
    }
    return sizes;
  }

  private Buckets list() {
    return Buckets.sort(null, groupOfRow, sizes.length);
  }

  int groups() {
    return sizes.length;
  }

  int[] groupOfRow() {
    return groupOfRow;
  }

  /** Returns the group of a fingerprint, or -1. */
  int find(long fingerprint) {
    return fingerprints.find(fingerprint);
  }

  /** Returns the group of each of so many dense keys, or -1 if it has no rows. */
  int[] find(int[] keys, int count) {
    int[] groups = new int[count];
    for (int i = 0; i < count; i++) {
      groups[i] = keys[i] >= 0 && keys[i] < sizes.length && sizes[keys[i]] > 0 ? keys[i] : -1;
    }
    return groups;
  }

  /** Returns how many rows a group has; none if it is -1. */
  int size(int group) {
    return group < 0 ? 0 : sizes[group];
  }

  int row(int group, int offset) {
    Buckets buckets = rows.get();
    return buckets.row(buckets.from(group) + offset);
  }
}
