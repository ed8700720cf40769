package org.calcitempc.internal.join;

import com.google.common.primitives.Ints;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.calcitempc.internal.join.algebra.RankingTree;
import org.calcitempc.internal.join.encode.Domain;
import org.calcitempc.internal.join.index.Trie;
import org.calcitempc.internal.join.order.AtomProfile;
import org.calcitempc.internal.join.order.VariableTree;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.search.Goal;
import org.calcitempc.internal.join.search.JoinOrder;
import org.calcitempc.internal.join.search.Morsel;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Variable;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;

/**
 * The search of one cell after another, from tries that are built and kept elsewhere. No cell
 * encodes or sorts anything, and the order of the variables is chosen once.
 */
public final class IndexedJoin {
  private final JoinQuery query;
  private final List<Batch> noRows;

  /** By the variables that are listed, which depend on a cell only if an expression fails there. */
  private final Map<List<Integer>, List<VariableTree>> forests = new HashMap<>();

  /** The atoms of one cell. */
  public interface Atoms {
    /** Returns the domain of each variable. */
    List<Domain> domains();

    List<AtomProfile> profiles(MemoryBudget memory);

    /** Returns the trie of each atom for an order. They must last until the cell is joined. */
    List<Trie> tries(JoinOrder order);
  }

  /** Takes a query that {@link #suits}, and the kinds of its sources. */
  public IndexedJoin(JoinQuery query, List<List<Column.Kind>> kinds) {
    this.query = query;
    noRows = kinds.stream().map(some -> Batch.concat(some, List.of())).toList();
  }

  /**
   * Returns whether a query is a cyclic join of edges: required atoms of one or two integers, each
   * in a source of its own, that are all keys and never NULL. Variables may be compared only by
   * residuals, as their codes are unrelated.
   */
  public static boolean suits(JoinQuery query, List<List<Column.Kind>> kinds) {
    for (Atom atom : query.atoms()) {
      List<Column.Kind> columns = kinds.get(atom.source());
      if (!atom.isRequired()
          || atom.multiplicity() instanceof Atom.Multiplicity.Weighted
          || columns.isEmpty()
          || columns.size() > 2
          || !columns.stream().allMatch(Column.Kind::isIntegral)
          || atom.keys().size() != columns.size()
          || atom.variables().length != columns.size()
          || atom.keys().stream().map(Atom.Key::column).distinct().count() != columns.size()) {
        return false;
      }
    }
    return query.comparisons().isEmpty()
        && query.variables().stream().noneMatch(Variable::nullMatches)
        && RankingTree.of(
                query.atoms().stream().map(atom -> Ints.asList(atom.variables())).toList())
            == null;
  }

  /**
   * Joins a cell. If memory runs out, it does so before the first batch. What it reserves stays so
   * until the caller closes the budget.
   */
  public BatchStream run(Atoms atoms, Execution execution) {
    EncodedJoin join = EncodedJoin.over(query, noRows, atoms.domains(), execution);
    Cell shape = join.whole();
    return join.finish()
        .search(
            shape,
            (goal, clusters) ->
                new JoinOrder(
                    join.catalog(),
                    goal,
                    clusters,
                    shape.shape(),
                    forest(goal, clusters, atoms, execution)),
            order -> {
              List<Trie> tries = atoms.tries(order);
              long size = tries.stream().mapToLong(trie -> trie.size(trie.depth() - 1)).sum();
              return new Morsel.Indexed(order, tries.toArray(Trie[]::new), new Trie[0], 1, size);
            });
  }

  private List<VariableTree> forest(Goal goal, BitSet clusters, Atoms atoms, Execution execution) {
    return forests.computeIfAbsent(
        Ints.asList(goal.head()),
        unused -> {
          try (MemoryBudget scratch = execution.memory().child()) {
            return JoinOrder.choose(goal, clusters, atoms.profiles(scratch));
          }
        });
  }
}
