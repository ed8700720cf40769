package org.calcitempc.internal.spill;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.calcitempc.internal.dataflow.RoutingKeys;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.plan.routing.Buckets;
import org.calcitempc.internal.vector.Batch;

/**
 * A way to divide a server that is too big into smaller ones that together give its result. Some
 * inputs are cut into parts, and every smaller server gets the others whole.
 */
sealed interface Cut {
  boolean divides(int input);

  /** Returns the parts of an input that this divides. */
  List<StoredRows> divide(int input, StoredRows rows, int parts, long seed, Workspace space);

  /**
   * By a hash of some columns. It cannot take a single heavy key apart.
   *
   * @param columns of each input that is cut
   * @param dividesGroups whether each part has groups of its own
   */
  record ByKey(Map<Integer, List<Integer>> columns, boolean dividesGroups) implements Cut {
    @Override
    public boolean divides(int input) {
      return columns.containsKey(input);
    }

    @Override
    public List<StoredRows> divide(
        int input, StoredRows rows, int parts, long seed, Workspace space) {
      List<Integer> key = columns.getOrDefault(input, List.of());
      return hash(rows, key, UnaryOperator.identity(), parts, seed, space);
    }
  }

  /** By dealing out the rows of a bag in turn, which always works. */
  record ByRow(int input) implements Cut {
    @Override
    public boolean divides(int other) {
      return other == input;
    }

    @Override
    public List<StoredRows> divide(
        int unused, StoredRows rows, int parts, long seed, Workspace space) {
      Distributor distributor = new Distributor(space, rows.kinds(), parts);
      long[] dealt = {0};
      space.scan(
          rows,
          batch -> {
            int[] turns = new int[batch.size()];
            Arrays.setAll(turns, row -> (int) ((dealt[0] + row) % parts));
            dealt[0] += turns.length;
            distributor.add(batch, Buckets.sort(null, turns, parts), 0);
          });
      return distributor.finish();
    }
  }

  /**
   * For an input whose equal keys must meet. They are merged within each batch before they are
   * hashed, so a heavy key shrinks where it cannot be cut.
   */
  record ByMerging(int input, List<Integer> key, UnaryOperator<Batch> merge) implements Cut {
    @Override
    public boolean divides(int other) {
      return other == input;
    }

    @Override
    public List<StoredRows> divide(
        int unused, StoredRows rows, int parts, long seed, Workspace space) {
      return hash(rows, key, merge, parts, seed, space);
    }
  }

  private static List<StoredRows> hash(
      StoredRows rows,
      List<Integer> key,
      UnaryOperator<Batch> merge,
      int parts,
      long seed,
      Workspace space) {
    Distributor distributor = new Distributor(space, rows.kinds(), parts);
    space.scan(
        rows,
        batch -> {
          Batch merged = merge.apply(batch);
          int[] partOf = RoutingKeys.parts(merged, key, parts, seed);
          distributor.add(merged, Buckets.sort(null, partOf, parts), 0);
        });
    return distributor.finish();
  }
}
