package org.calcitempc.internal.join.reduce;

import com.google.common.collect.ImmutableSet;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.calcitempc.internal.expr.Compare;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.expr.InputColumn;
import org.calcitempc.internal.expr.IsNull;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.Comparison;
import org.calcitempc.internal.query.Inequalities;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Reads;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Selection;

/**
 * Takes from a source the columns that an atom needs, and the rows that the atom alone does not
 * show to join nothing. Atoms of a self-join whose scans are equal can share the result.
 *
 * @param columns of the source, ascending
 * @param conditions on the source's columns, in no order
 */
public record AtomScan(int source, List<Integer> columns, Set<Expr> conditions)
    implements Serializable {
  public AtomScan {
    columns = List.copyOf(columns);
    conditions = ImmutableSet.copyOf(conditions);
  }

  public static AtomScan of(JoinQuery query, int index) {
    Atom atom = query.atoms().get(index);
    SortedSet<Integer> columns = new TreeSet<>();
    Map<Integer, Expr> keys = new HashMap<>();
    for (Atom.Key key : atom.keys()) {
      columns.add(key.column());
      keys.putIfAbsent(key.variable(), new InputColumn(key.column()));
    }
    Set<Expr> conditions = filters(query, index);
    for (Comparison comparison : Inequalities.closure(query.comparisons())) {
      Expr left = keys.get(comparison.left());
      Expr right = keys.get(comparison.right());
      if (left != null && right != null) {
        conditions.add(new Compare(outcomes(comparison.operator()), left, right, false));
      }
    }
    Reads.of(query.output(), Reads.tests(query)).stream()
        .filter(ref -> ref.atom() == index)
        .forEach(ref -> columns.add(ref.column()));
    if (atom.multiplicity() instanceof Atom.Multiplicity.Weighted weighted) {
      columns.add(weighted.column());
    }
    return new AtomScan(atom.source(), new ArrayList<>(columns), conditions);
  }

  /**
   * Returns an atom's conditions but for the comparisons, which a join in memory tests on codes.
   */
  static Set<Expr> filters(JoinQuery query, int index) {
    Atom atom = query.atoms().get(index);
    Set<Expr> conditions = new LinkedHashSet<>(atom.filters());
    for (Atom.Key key : atom.keys()) {
      if (isNeverNull(query, key.variable())) {
        conditions.add(new IsNull(new InputColumn(key.column()), false));
      }
    }
    return conditions;
  }

  /** If no result has NULL for a variable, then no dependent atom's NULL finds a partner either. */
  private static boolean isNeverNull(JoinQuery query, int variable) {
    return !query.variables().get(variable).nullMatches()
        && query.atoms().stream()
            .filter(Atom::isRequired)
            .anyMatch(atom -> atom.keys().stream().anyMatch(key -> key.variable() == variable));
  }

  private static int outcomes(Comparison.Operator operator) {
    return switch (operator) {
      case LESS -> Compare.LESS;
      case LESS_OR_EQUAL -> Compare.LESS | Compare.EQUAL;
      case NOT_EQUAL -> Compare.LESS | Compare.GREATER;
    };
  }

  /** Returns the scan of those rows that pass more conditions. */
  public AtomScan and(List<Expr> more) {
    return new AtomScan(
        source, columns, ImmutableSet.<Expr>builder().addAll(conditions).addAll(more).build());
  }

  /** Scans a batch of the source. If every row passes, its columns are shared and not copied. */
  public Batch apply(Batch batch) {
    return apply(batch, Selection.all(batch.size()));
  }

  /** Scans some rows of a batch of the source. */
  public Batch apply(Batch batch, Selection chosen) {
    return batch.project(columns).select(Reducer.filter(batch, chosen, conditions));
  }
}
