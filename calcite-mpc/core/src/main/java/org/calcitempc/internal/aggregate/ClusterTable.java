package org.calcitempc.internal.aggregate;

import java.util.Arrays;
import java.util.List;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;

/**
 * Numbers tuples that arrive in clusters: one column never returns to an earlier code. So the other
 * columns alone index an array, in which the numbers of earlier clusters count as absent. This is
 * the accumulator of Gustavson's sparse matrix product, and needs neither hashing nor clearing.
 */
public final class ClusterTable implements CodeNumbers {
  private final int[] domains;
  private final int clustered;

  /** For each tuple of the other columns, how many tuples there had been when it last came. */
  private final int[] counts;

  /** By number: the tuple of the other columns, and the cluster. */
  private int[] placeOf = {};

  private int[] clusterOf = {};
  private int cluster = -1;
  private int count;
  private int beforeCluster;
  private int beforeRestart;

  /**
   * Creates a table.
   *
   * @param domains how many codes each column has
   * @param clustered the column whose equal codes arrive together
   */
  public ClusterTable(int[] domains, int clustered, MemoryBudget memory) {
    this.domains = domains;
    this.clustered = clustered;
    int places = (int) places(domains, clustered);
    memory.reserve((long) Integer.BYTES * places);
    counts = new int[places];
  }

  /** Returns how many tuples a cluster can have. */
  public static double places(int[] domains, int clustered) {
    double places = 1;
    for (int column = 0; column < domains.length; column++) {
      places *= column == clustered ? 1 : domains[column];
    }
    return places;
  }

  @Override
  public int size() {
    return count - beforeRestart;
  }

  /** Numbers the next tuple 0 again. It must begin a cluster. */
  public void restart() {
    if (count > 1 << 30) {
      Arrays.fill(counts, 0);
      count = 0;
    }
    beforeRestart = count;
    cluster = -1;
  }

  @Override
  public int[] add(int[][] codes, int size) {
    if (placeOf.length <= size() + size) {
      placeOf = Arrays.copyOf(placeOf, 2 * (size() + size));
      clusterOf = Arrays.copyOf(clusterOf, placeOf.length);
    }
    if (codes.length == 1) {
      return numberRuns(codes[0], size);
    }
    int[] numbers = new int[size];
    for (int column = 0; column < codes.length; column++) {
      int[] digits = codes[column];
      int base = domains[column];
      for (int i = 0; column != clustered && i < size; i++) {
        numbers[i] = numbers[i] * base + digits[i];
      }
    }
    int[] clusters = codes[clustered];
    for (int from = 0, to = 0; from < size; from = to) {
      // Equal codes lie together, so where they end can be sought by halving.
      to = size;
      for (int low = from; clusters[to - 1] != clusters[from]; ) {
        int middle = (low + to) >>> 1;
        low = clusters[middle] == clusters[from] ? middle : low;
        to = clusters[middle] == clusters[from] ? to : middle;
      }
      if (clusters[from] != cluster) {
        cluster = clusters[from];
        beforeCluster = count;
      }
      int first = size();
      number(numbers, from, to);
      Arrays.fill(clusterOf, first, size(), cluster);
    }
    return numbers;
  }

  /** With no other column, each cluster is one tuple. */
  private int[] numberRuns(int[] clusters, int size) {
    int[] numbers = new int[size];
    int[] listed = clusterOf;
    int number = size() - 1;
    int last = cluster;
    for (int i = 0; i < size; i++) {
      int change = clusters[i] ^ last;
      number += (change | -change) >>> 31;
      last = clusters[i];
      listed[number] = last;
      numbers[i] = number;
    }
    cluster = last;
    count = beforeRestart + number + 1;
    return numbers;
  }

  /** Turns places of the current cluster into their numbers. */
  private void number(int[] places, int from, int to) {
    int floor = beforeCluster;
    int base = beforeRestart;
    int next = count;
    int[] known = counts;
    int[] listed = placeOf;
    for (int i = from; i < to; i++) {
      int place = places[i];
      listed[next - base] = place;
      // Whether a tuple is new is too random for a branch.
      int fresh = (known[place] - floor - 1) >> 31;
      next -= fresh;
      int number = (known[place] & ~fresh) | (next & fresh);
      known[place] = number;
      places[i] = number - 1 - base;
    }
    count = next;
  }

  /** Returns the tuples by column, in the order of their numbers. */
  List<Column> tuples() {
    if (domains.length == 1) {
      return List.of(IntColumn.of(Arrays.copyOf(clusterOf, size())));
    }
    Column[] columns = new Column[domains.length];
    int[] rest = Arrays.copyOf(placeOf, size());
    int first = clustered == 0 ? 1 : 0;
    for (int column = domains.length - 1; column > first; column--) {
      int[] digits = new int[column == clustered ? 0 : rest.length];
      for (int i = 0; i < digits.length; i++) {
        digits[i] = rest[i] % domains[column];
        rest[i] /= domains[column];
      }
      columns[column] = IntColumn.of(digits);
    }
    columns[first] = IntColumn.of(rest);
    columns[clustered] = IntColumn.of(Arrays.copyOf(clusterOf, size()));
    return List.of(columns);
  }
}
