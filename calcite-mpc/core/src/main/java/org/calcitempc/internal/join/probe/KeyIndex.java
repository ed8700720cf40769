package org.calcitempc.internal.join.probe;

import java.util.Arrays;
import java.util.function.BiConsumer;
import org.calcitempc.internal.aggregate.CodeTable;
import org.calcitempc.internal.aggregate.Counts;
import org.calcitempc.internal.join.index.Degrees;
import org.calcitempc.internal.join.relation.Bindings;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.relation.Relation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/**
 * A fragment's rows by the codes of some of its variables. Its distinct keys are numbered, unless
 * the degrees of a lone variable have been counted already: then each code is its own number.
 */
public final class KeyIndex {
  private final Fragment fragment;
  private final int[] variables;
  private final @Nullable CodeTable table;
  private final boolean unique;

  /** The key of each row, until the rows are listed. */
  private int[] keys;

  /** How many rows each key has; empty if every key has one. */
  private int[] degrees = {};

  /** Where each key's rows end in the list. */
  private int[] ends = {};

  private int[] rows = {};
  private long[] weights = {};

  /** Indexes a fragment that about so many rows will be looked up in. */
  KeyIndex(Fragment fragment, int[] variables, long lookUps, Catalog catalog, Execution execution) {
    this.fragment = fragment;
    this.variables = variables;
    int size = fragment.size();
    Degrees counted =
        variables.length == 1 && fragment.isWhole()
            ? degrees(fragment.relation(), variables[0], catalog)
            : null;
    if (counted != null && counted.distinct() < size) {
      table = null;
      unique = false;
      keys = fragment.codes(variables[0]);
      degrees = counted.perCode();
      return;
    }
    int[] domains = Arrays.stream(variables).map(catalog::domainSize).toArray();
    table = new CodeTable(domains, size + lookUps, size, execution.memory());
    table.expect(size);
    execution.memory().reserve(4L * size);
    keys = new int[size];
    int[][] codes = new int[variables.length][];
    for (int from = 0; from < size; from += Selection.VECTOR_SIZE) {
      execution.cancellation().check();
      Selection part = fragment.rows(from, Math.min(size, from + Selection.VECTOR_SIZE));
      Arrays.setAll(codes, i -> fragment.relation().codes(variables[i], part));
      System.arraycopy(table.add(codes, part.size()), 0, keys, from, part.size());
    }
    unique = table.size() == size;
    if (!unique) {
      execution.memory().reserve(4L * table.size());
      degrees = new int[table.size()];
      for (int key : keys) {
        degrees[key]++;
      }
    }
  }

  /**
   * Returns a variable's degrees if they are known, or if its codes repeat so much that counting is
   * the least work.
   */
  private static @Nullable Degrees degrees(Relation relation, int variable, Catalog catalog) {
    return catalog.domainSize(variable) <= relation.size() / 4
        ? catalog.degrees(variable, relation.codes(variable))
        : relation.counted(variable);
  }

  /** Makes {@link #toRows} and {@link #weight} ready, or only the latter. */
  synchronized void prepare(boolean listed, MemoryBudget memory) {
    long[] rowWeights = fragment.relation().weights();
    if (rowWeights != null && weights.length == 0) {
      int count = unique ? keys.length : degrees.length;
      memory.reserve(8L * count);
      weights = new long[count];
      for (int i = 0; i < keys.length; i++) {
        weights[keys[i]] = Counts.add(weights[keys[i]], rowWeights[fragment.row(i)]);
      }
    }
    if (listed && !unique && keys.length > 0) {
      memory.reserve(4L * (keys.length + degrees.length));
      int[] next = new int[degrees.length];
      for (int key = 1; key < next.length; key++) {
        next[key] = next[key - 1] + degrees[key - 1];
      }
      rows = new int[keys.length];
      for (int i = 0; i < keys.length; i++) {
        rows[next[keys[i]]++] = i;
      }
      ends = next;
      memory.release(table == null ? 0 : 4L * keys.length);
      keys = new int[0];
    }
  }

  Relation relation() {
    return fragment.relation();
  }

  boolean isUnique() {
    return unique;
  }

  /** Returns how many rows share the key of a random row. */
  double meanDegree() {
    double pairs = 0;
    for (int degree : degrees) {
      pairs += (double) degree * degree;
    }
    return Math.max(1, pairs / Math.max(1, fragment.size()));
  }

  /** Returns the key that each binding has, or -1 if no row has it. */
  int[] find(Bindings bindings) {
    if (table == null) {
      int[] found = bindings.codes()[variables[0]].clone();
      for (int i = 0; i < found.length; i++) {
        found[i] |= (degrees[found[i]] - 1) >> 31;
      }
      return found;
    }
    int[][] codes = new int[variables.length][];
    Arrays.setAll(codes, i -> bindings.codes()[variables[i]]);
    return table.find(codes, bindings.size());
  }

  /** Returns where the rows of each of some keys end in the list, so that the misses overlap. */
  int[] ends(int[] found) {
    int[] some = new int[unique ? 0 : found.length];
    for (int i = 0; i < some.length; i++) {
      some[i] = ends[Math.max(0, found[i])];
    }
    return some;
  }

  /** Returns the relation's rows in the order of the list. */
  int[] listed() {
    int[] places = Selection.all(fragment.size()).toArray();
    toRows(places, places.length);
    return places;
  }

  /** Gives the range of places that each key has in the list, if keys repeat. */
  void forEachList(BiConsumer<Integer, Integer> action) {
    for (int key = 0; key < degrees.length; key++) {
      if (degrees[key] > 1) {
        action.accept(ends[key] - degrees[key], ends[key]);
      }
    }
  }

  int degree(int key) {
    return unique ? 1 : degrees[key];
  }

  /** Replaces places in the list, which for unique keys are the keys, by the relation's rows. */
  void toRows(int[] places, int count) {
    for (int i = 0; !unique && i < count; i++) {
      places[i] = rows[places[i]];
    }
    for (int i = 0; !fragment.isWhole() && i < count; i++) {
      places[i] = fragment.row(places[i]);
    }
  }

  /** Returns how many tuples have a key. */
  long weight(int key) {
    return weights.length > 0 ? weights[key] : degree(key);
  }
}
