package org.calcitempc.internal.join.search;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.calcitempc.internal.aggregate.Counts;
import org.calcitempc.internal.join.index.Degrees;
import org.calcitempc.internal.join.index.Trie;
import org.calcitempc.internal.join.index.TrieBuilder;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.relation.Relation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.Parallel;
import org.jspecify.annotations.Nullable;

/** The tries that some cells need, each built once however many servers and atoms share it. */
public final class Tries {

  private final Catalog catalog;
  private final Map<Key, Request> requests = new LinkedHashMap<>();

  public Tries(Catalog catalog) {
    this.catalog = catalog;
  }

  /** Arrays compare by identity. */
  private record Key(
      List<int[]> columns,
      long @Nullable [] weights,
      int @Nullable [] rows,
      int from,
      int to,
      boolean keysOnly) {}

  /** A trie that is wanted, and is there after {@link #build}. */
  private static final class Request {
    private final Fragment fragment;
    private final List<Integer> variables;
    private final BitSet intersected = new BitSet();
    private boolean ranged;
    private @Nullable Trie trie;

    private Request(Fragment fragment, List<Integer> variables) {
      this.fragment = fragment;
      this.variables = variables;
    }

    Trie trie() {
      return requireNonNull(trie);
    }
  }

  /** Asks for the tries of a cell of required fragments, which are there after {@link #build}. */
  public Supplier<Morsel.Indexed> request(Cell cell, List<Fragment> tested, JoinOrder order) {
    @Nullable Request[] tests = new Request[tested.size()];
    Arrays.setAll(
        tests,
        i ->
            tested.get(i).size() == 0
                ? null
                : request(tested.get(i), order.tested().get(i), new BitSet()));
    @Nullable Request[] wanted = new Request[cell.fragments().size()];
    for (int atom = 0; atom < wanted.length; atom++) {
      List<Integer> variables = order.atoms().get(atom);
      if (!variables.isEmpty()) {
        Request request = request(cell.fragments().get(atom), variables, order.intersected(atom));
        request.ranged |= !order.goal().comparisons().isEmpty();
        wanted[atom] = request;
      }
    }
    return () -> {
      @Nullable Trie[] built = new Trie[wanted.length];
      long factor = 1;
      for (int atom = 0; atom < built.length; atom++) {
        Request request = wanted[atom];
        if (request == null) {
          factor = Counts.multiply(factor, cell.fragments().get(atom).totalWeight());
        } else {
          built[atom] = request.trie();
        }
      }
      @Nullable Trie[] present =
          Arrays.stream(tests).map(test -> test == null ? null : test.trie()).toArray(Trie[]::new);
      return new Morsel.Indexed(order, built, present, factor, cell.size());
    };
  }

  private Request request(Fragment fragment, List<Integer> variables, BitSet intersected) {
    Relation relation = fragment.relation();
    List<int[]> columns = new ArrayList<>();
    variables.forEach(variable -> columns.add(relation.codes(variable)));
    Key key =
        new Key(
            columns,
            relation.weights(),
            fragment.rows(),
            fragment.from(),
            fragment.to(),
            fragment.keysOnly());
    Request request = requests.computeIfAbsent(key, k -> new Request(fragment, variables));
    request.intersected.or(intersected);
    return request;
  }

  public void build(Execution execution) {
    List<Request> all = List.copyOf(requests.values());
    long rows = all.stream().mapToLong(request -> request.fragment.size()).sum();
    Execution workers = execution.forRows(rows);
    Parallel.forEach(workers, all.size(), i -> build(all.get(i), workers));
  }

  private void build(Request request, Execution execution) {
    Fragment fragment = request.fragment;
    MemoryBudget memory = execution.memory();
    // The last column of a copy may live on in the trie.
    long copied = fragment.isWhole() ? 0 : 4L * fragment.size();
    memory.reserve(copied * request.variables.size());
    int[][] columns = request.variables.stream().map(fragment::codes).toArray(int[][]::new);
    long[] weights = fragment.weights();
    TrieBuilder builder = new TrieBuilder(execution, fragment.keysOnly());
    int first = request.variables.get(0);
    Trie trie;
    if (columns.length > 2 || weights != null) {
      trie = builder.build(columns, weights);
    } else if (fragment.isWhole()) {
      trie = builder.build(columns, catalog.degrees(first, columns[0]));
    } else if (catalog.domainSize(first) <= 8L * fragment.size()) {
      trie = builder.build(columns, Degrees.of(columns[0], catalog.domainSize(first)));
    } else {
      trie = builder.build(columns, weights);
    }
    memory.release(copied * (columns.length - 1));
    trie.indexRoot(memory);
    if (request.ranged) {
      trie.indexWeights(memory);
    }
    request.intersected.stream().forEach(level -> trie.indexLists(level, memory));
    request.trie = trie;
  }
}
