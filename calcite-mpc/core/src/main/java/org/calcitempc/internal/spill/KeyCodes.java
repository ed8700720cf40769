package org.calcitempc.internal.spill;

import org.calcitempc.internal.dataflow.RoutingKeys;
import org.calcitempc.internal.join.encode.Domain;
import org.calcitempc.internal.plan.routing.Partitioner;
import org.calcitempc.internal.vector.Column;
import org.jspecify.annotations.Nullable;

/**
 * Dense codes for the integers that one part of a variable has. A plain hash gives each part one
 * key of every run of so many keys as there are parts, so the run's number will do. That needs no
 * dictionary, and is the same in every cell and every relation.
 *
 * @param parts 1 if the variable is not cut by a plain hash
 * @param first the run that has the code 0
 */
record KeyCodes(int parts, int first, int count) {
  /** Takes bounds on the keys that fit in an int, and lie less than 2^30 apart. */
  static KeyCodes of(long least, long greatest, int parts) {
    int first = (int) Math.floorDiv(least, parts);
    return new KeyCodes(parts, first, (int) Math.floorDiv(greatest, parts) - first + 1);
  }

  int[] encode(Column keys) {
    int[] values = RoutingKeys.of(keys);
    int[] codes = new int[values.length];
    // Dividing takes several times as long. With the half added, rounding cannot cross a whole
    // number.
    double inverse = 1.0 / parts;
    int base = first * parts;
    for (int row = 0; row < codes.length; row++) {
      codes[row] = (int) ((values[row] - base + 0.5) * inverse);
    }
    return codes;
  }

  /** Returns the keys of a part of a hash, or of all if there is none. */
  Domain domain(@Nullable Partitioner hash, int part) {
    return hash == null
        ? new Domain.Range(first, count + 1)
        : new Domain.Computed(count + 1, code -> hash.keyOf(first + code, part));
  }
}
