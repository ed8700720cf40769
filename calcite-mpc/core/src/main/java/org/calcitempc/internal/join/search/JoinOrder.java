package org.calcitempc.internal.join.search;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.calcitempc.internal.join.index.Degrees;
import org.calcitempc.internal.join.order.AtomProfile;
import org.calcitempc.internal.join.order.OrderSearch;
import org.calcitempc.internal.join.order.VariableTree;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.query.Comparison;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.Parallel;

/** How the cells of one shape are joined: a forest of variables, and each atom's trie order. */
public final class JoinOrder {
  private final Goal goal;

  private final List<VariableTree> roots;
  private final int[] ranks;
  private final int cluster;
  private final List<List<Integer>> tested;
  private final List<BitSet> intersected = new ArrayList<>();
  private final List<List<Integer>> atoms;

  /**
   * Lays out the tries of atoms with some variables for a forest.
   *
   * @param clusters the variables that are worth having first, for the sake of the groups
   */
  public JoinOrder(
      Catalog catalog,
      Goal goal,
      BitSet clusters,
      List<List<Integer>> shape,
      List<VariableTree> roots) {
    this.goal = goal;
    this.roots = roots;
    cluster =
        !roots.isEmpty() && clusters.get(roots.get(0).variable()) ? roots.get(0).variable() : -1;
    ranks = new int[catalog.variableCount()];
    List<VariableTree> nodes = roots.stream().flatMap(VariableTree::preorder).toList();
    for (int i = 0; i < nodes.size(); i++) {
      ranks[nodes.get(i).variable()] = i;
    }
    Comparator<Integer> byRank = Comparator.comparingInt(x -> ranks[x]);
    atoms = shape.stream().map(atom -> atom.stream().sorted(byRank).toList()).toList();
    tested =
        goal.presences().stream().map(p -> p.variables().stream().sorted(byRank).toList()).toList();
    for (int atom = 0; atom < atoms.size(); atom++) {
      BitSet levels = new BitSet();
      for (int level = 0; level < atoms.get(atom).size(); level++) {
        levels.set(level, intersects(atom, level));
      }
      intersected.add(levels);
    }
  }

  /** Chooses the order by the degrees in one cell. */
  public static JoinOrder of(Catalog catalog, Goal goal, BitSet clusters, Cell sample) {
    try (MemoryBudget scratch = catalog.execution().memory().child()) {
      return new JoinOrder(
          catalog,
          goal,
          clusters,
          sample.shape(),
          choose(goal, clusters, profile(catalog, sample, scratch)));
    }
  }

  /** Chooses a forest for atoms that have some degrees. */
  public static List<VariableTree> choose(Goal goal, BitSet clusters, List<AtomProfile> atoms) {
    List<BitSet> predicates = new ArrayList<>();
    goal.comparisons().forEach(c -> predicates.add(Goal.setOf(c.left(), c.right())));
    goal.presences().forEach(p -> predicates.add(Goal.setOf(Ints.toArray(p.variables()))));
    goal.checks().forEach(check -> predicates.add(check.variables()));
    return OrderSearch.choose(atoms, predicates, Goal.setOf(goal.head()), clusters);
  }

  /** Returns the first variable if it is one of the clusters, and else -1. */
  public int cluster() {
    return cluster;
  }

  public boolean narrowsRanges() {
    return goal.comparisons().stream().anyMatch(c -> c.operator() != Comparison.Operator.NOT_EQUAL);
  }

  /** Returns the variables of each presence in the order of its trie's levels. */
  List<List<Integer>> tested() {
    return tested;
  }

  Goal goal() {
    return goal;
  }

  List<VariableTree> roots() {
    return roots;
  }

  /** Returns a variable's place in preorder; an ancestor's is lower. */
  int rank(int variable) {
    return ranks[variable];
  }

  /** Returns each atom's variables in the order of its trie's levels. */
  public List<List<Integer>> atoms() {
    return atoms;
  }

  /** Returns the levels of an atom's trie whose lists are worth keeping as bitmaps. */
  public BitSet intersected(int atom) {
    return intersected.get(atom);
  }

  /** Returns whether an atom's lists on a level meet other lists that bound variables select. */
  private boolean intersects(int atom, int level) {
    int variable = atoms.get(atom).get(level);
    return level > 0 && atoms.stream().filter(other -> other.indexOf(variable) > 0).count() > 1;
  }

  private static List<AtomProfile> profile(Catalog catalog, Cell cell, MemoryBudget scratch) {
    // Columns and not atoms are the tasks, because the atoms of a self-join share their columns.
    Map<List<Object>, Supplier<Degrees>> columns = new LinkedHashMap<>();
    for (Fragment fragment : cell.fragments()) {
      for (int x : fragment.variables()) {
        columns.putIfAbsent(
            fragment.identify(x), Suppliers.memoize(() -> degrees(catalog, fragment, x, scratch)));
      }
    }
    Parallel.map(
        catalog.execution().forRows(cell.size()), List.copyOf(columns.values()), Supplier::get);
    return cell.fragments().stream()
        .map(
            fragment ->
                new AtomProfile(
                    fragment.size(),
                    Maps.toMap(
                        fragment.variables(),
                        x -> requireNonNull(columns.get(fragment.identify(x))).get())))
        .toList();
  }

  private static Degrees degrees(Catalog catalog, Fragment fragment, int x, MemoryBudget scratch) {
    if (fragment.isWhole()) {
      return catalog.degrees(x, fragment.codes(x));
    }
    scratch.reserve(4L * catalog.domainSize(x));
    return Degrees.of(fragment.codes(x), catalog.domainSize(x));
  }
}
