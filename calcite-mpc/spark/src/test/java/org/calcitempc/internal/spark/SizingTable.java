package org.calcitempc.internal.spark;

import java.util.Locale;
import org.calcitempc.internal.bounds.HypergraphParser;
import org.calcitempc.internal.bounds.LowerBounds;
import org.calcitempc.internal.bounds.ShareProgram;
import org.calcitempc.internal.query.Hypergraph;

/** Prints what the cost model projects for counting triangles on a large cluster. */
final class SizingTable {
  /** Two BIGINT columns. */
  private static final int EDGE_BYTES = 16;

  private SizingTable() {}

  public static void main(String[] args) {
    Hypergraph triangle = HypergraphParser.parse("R(x,y),S(y,z),T(z,x)");
    System.out.println(
        "| edges | servers | tuples per server | in one round, at the worst skew | heap per task | shuffled |");
    System.out.println("|--:|--:|--:|--:|--:|--:|");
    for (double edges : new double[] {1e9, 1e10, 1e11}) {
      for (int servers : new int[] {100, 1_000, 10_000}) {
        double[] sizes = {edges, edges, edges};
        // The programs give the load of one relation.
        double load = sizes.length * ShareProgram.solve(triangle, sizes, servers).load();
        double skewed = sizes.length * LowerBounds.oneRound(triangle, sizes, servers).load();
        System.out.printf(
            Locale.ROOT,
            "| 10^%.0f | %,d | %,.0f M | %,.0f M | %,.1f GB | %,.1f TB |%n",
            Math.log10(edges),
            servers,
            load / 1e6,
            skewed / 1e6,
            load * EDGE_BYTES * SparkCluster.WORKING_FACTOR * Jobs.HEAP_PER_JOIN_BYTE / 1e9,
            load * EDGE_BYTES * servers / 1e12);
      }
    }
  }
}
