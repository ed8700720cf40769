package org.calcitempc.internal.join.reduce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.expr.InputColumn;
import org.calcitempc.internal.expr.IsNull;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/**
 * Runs the atoms' filters, and semijoins between the atoms, always the task next that removes most
 * for its cost. So a selective condition on a small table thins a large one first, and a costly
 * {@code LIKE} sees only the rows that are left. This is Yannakakis's reduction, but greedy, and
 * for cyclic joins too; it need not be complete, as the join checks every key again.
 */
public final class Reducer {
  private final JoinQuery query;
  private final List<Survivors> atoms;
  private final List<Filter> filters = new ArrayList<>();
  private final List<Task> tasks = new ArrayList<>();

  private Reducer(JoinQuery query, List<Batch> sources, Execution execution) {
    this.query = query;
    atoms =
        query.atoms().stream()
            .map(atom -> sources.get(atom.source()))
            .map(source -> new Survivors(source, Selection.all(source.size()), execution))
            .toList();
    for (int index = 0; index < atoms.size(); index++) {
      Survivors rows = atoms.get(index);
      AtomScan.filters(query, index).stream()
          .filter(condition -> !passesAll(condition, rows.source()))
          .forEach(condition -> filters.add(new Filter(rows, condition)));
    }
    tasks.addAll(filters);
  }

  /** Returns those of some rows that pass all conditions, on the calling thread. */
  static Selection filter(Batch source, Selection chosen, Collection<Expr> conditions) {
    Survivors rows = new Survivors(source, chosen, Execution.inline());
    List<Filter> filters =
        conditions.stream()
            .filter(condition -> !passesAll(condition, source))
            .map(condition -> new Filter(rows, condition))
            .toList();
    for (Task task = next(filters); task != null; task = next(filters)) {
      task.run();
    }
    return rows.finish();
  }

  private static boolean passesAll(Expr condition, Batch source) {
    return condition instanceof IsNull test
        && !test.wanted()
        && test.operand() instanceof InputColumn read
        && !source.column(read.index()).hasNulls();
  }

  /**
   * Returns the rows of each atom that pass its filters, less some that join nothing.
   *
   * @param semijoins whether atoms may learn from each other, which on several servers would be
   *     communication that no load counts
   */
  public static List<Selection> reduce(
      JoinQuery query, List<Batch> sources, boolean semijoins, Execution execution) {
    Reducer reducer = new Reducer(query, sources, execution);
    try (MemoryBudget scratch = execution.memory().child()) {
      if (semijoins) {
        reducer.connect(execution.withMemory(scratch));
      }
      for (Task task = next(reducer.tasks); task != null; task = next(reducer.tasks)) {
        execution.cancellation().check();
        task.run();
        if (semijoins && reducer.isEmpty()) {
          reducer.atoms.forEach(Survivors::clear);
          break;
        }
      }
    }
    return reducer.rows();
  }

  private void connect(Execution execution) {
    Map<Integer, Channel> channels = new HashMap<>();
    for (Atom atom : query.atoms()) {
      for (int x : atom.isRequired() ? atom.variables() : new int[0]) {
        channels.computeIfAbsent(x, unused -> new Channel(this::filterCost, execution));
      }
    }
    for (int index = 0; index < atoms.size(); index++) {
      Atom atom = query.atoms().get(index);
      Survivors rows = atoms.get(index);
      for (Atom.Key key : atom.keys()) {
        Channel channel = channels.get(key.variable());
        if (channel != null) {
          tasks.add(channel.connect(rows, rows.source().column(key.column()), isNeeded(atom)));
        }
      }
    }
  }

  private static boolean isNeeded(Atom atom) {
    return atom.isRequired() || atom.role() == Atom.Role.SEMI;
  }

  private double filterCost(Survivors atom) {
    double cost = 0;
    for (Filter filter : filters) {
      cost += filter.pendingCost(atom);
    }
    return cost;
  }

  private static @Nullable Task next(List<? extends Task> tasks) {
    Task best = null;
    double least = Task.IDLE;
    for (Task task : tasks) {
      double rank = task.rank();
      if (rank < least) {
        least = rank;
        best = task;
      }
    }
    return best;
  }

  private boolean isEmpty() {
    for (int atom = 0; atom < atoms.size(); atom++) {
      if (atoms.get(atom).size() == 0 && isNeeded(query.atoms().get(atom))) {
        return true;
      }
    }
    return false;
  }

  /** Atoms that kept the same rows get one selection, so that they can share codes and tries. */
  private List<Selection> rows() {
    List<Selection> all = new ArrayList<>();
    for (Survivors atom : atoms) {
      Selection own = atom.finish();
      all.add(
          all.stream()
              .filter(rows -> rows.size() == own.size() && Arrays.equals(rows.rows(), own.rows()))
              .findFirst()
              .orElse(own));
    }
    return all;
  }
}
