package org.calcitempc.internal.dataflow;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.calcitempc.internal.join.reduce.AtomScan;
import org.calcitempc.internal.plan.routing.KeyColumns;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;

/** The columns of a relation's batches, which of them are variables, and how often a row counts. */
public record RowLayout(
    List<Column.Kind> kinds, List<Atom.Key> keys, Atom.Multiplicity multiplicity)
    implements Serializable {
  public RowLayout {
    kinds = List.copyOf(kinds);
    keys = List.copyOf(keys);
  }

  /** Returns how the batches of a scan are laid out for an atom that has it. */
  public static RowLayout of(AtomScan scan, Atom atom, List<Column.Kind> sourceKinds) {
    List<Integer> columns = scan.columns();
    return new RowLayout(
        columns.stream().map(sourceKinds::get).toList(),
        atom.keys().stream()
            .map(key -> new Atom.Key(columns.indexOf(key.column()), key.variable()))
            .toList(),
        atom.multiplicity() instanceof Atom.Multiplicity.Weighted weighted
            ? new Atom.Multiplicity.Weighted(columns.indexOf(weighted.column()))
            : atom.multiplicity());
  }

  /**
   * Returns a batch as a {@link org.calcitempc.internal.plan.routing.Router} and statistics take
   * it.
   */
  public KeyColumns keys(Batch batch) {
    Map<Integer, int[]> columns = new HashMap<>();
    for (Atom.Key key : keys) {
      columns.computeIfAbsent(key.variable(), x -> RoutingKeys.of(batch.column(key.column())));
    }
    return new KeyColumns(batch.size(), columns);
  }

  /** Returns the first column of a variable, or -1. */
  public int columnOf(int variable) {
    return keys.stream()
        .filter(key -> key.variable() == variable)
        .mapToInt(Atom.Key::column)
        .findFirst()
        .orElse(-1);
  }
}
