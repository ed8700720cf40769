package org.calcitempc.internal.dataflow;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.query.Reads;
import org.calcitempc.internal.query.Residual;
import org.calcitempc.internal.vector.Column;

/**
 * The columns of an intermediate result: only those that later steps need. Rows that then look
 * alike are merged into one with a weight, so that counting a path never lists it.
 */
final class Projection {
  private final List<ColumnRef> kept = new ArrayList<>();
  private final RelationContents contents;
  private final Output output;

  /** Takes the variables that must be kept whether or not the query still needs them. */
  Projection(JoinQuery query, StepInputs inputs, Set<Integer> pinned) {
    List<Residual> untested = inputs.untested();
    Map<ColumnRef, Integer> columns = new HashMap<>();
    boolean mergeable = true;
    for (ColumnRef ref : Reads.of(query.output(), untested)) {
      if (inputs.atoms().contains(ref.atom())) {
        columns.put(ref, keep(inputs.locate(ref)));
        mergeable &=
            Reads.allowMerging(ref, inputs.kind(inputs.locate(ref)), query.output(), untested);
      }
    }
    Set<Integer> needed = needed(query, inputs);
    needed.addAll(pinned);
    List<Atom.Key> keys = new ArrayList<>();
    inputs
        .variables()
        .forEach(
            (x, holders) -> {
              if (needed.contains(x)) {
                ColumnRef ref =
                    holders.stream().filter(kept::contains).findFirst().orElse(holders.get(0));
                keys.add(new Atom.Key(keep(ref), x));
              }
            });
    List<Column.Kind> kinds = new ArrayList<>(kept.stream().map(inputs::kind).toList());
    Atom.Multiplicity multiplicity = Atom.Multiplicity.BAG;
    boolean narrowed =
        inputs.variables().values().stream()
            .anyMatch(holders -> Collections.disjoint(holders, kept));
    if (!mergeable || !(narrowed || inputs.isWeighted())) {
      output = new Output.Rows(kept);
    } else if (kept.isEmpty() || counts(query.output())) {
      output = new Output.Groups(kept, List.of(Output.Aggregate.COUNT_ALL));
      multiplicity = new Atom.Multiplicity.Weighted(kinds.size());
      kinds.add(Column.Kind.LONG);
    } else {
      output = new Output.Groups(kept, List.of());
    }
    RowLayout layout = new RowLayout(kinds, keys, multiplicity);
    contents =
        new RelationContents(layout, inputs.atoms(), columns, inputs.compared(), inputs.tested());
  }

  RelationContents contents() {
    return contents;
  }

  Output output() {
    return output;
  }

  private int keep(ColumnRef column) {
    if (!kept.contains(column)) {
      kept.add(column);
    }
    return kept.indexOf(column);
  }

  /** Returns the variables of the atoms yet to be joined, and of the comparisons yet to be made. */
  private static Set<Integer> needed(JoinQuery query, StepInputs inputs) {
    Set<Integer> needed = new HashSet<>();
    IntStream.range(0, query.atoms().size())
        .filter(atom -> !inputs.atoms().contains(atom))
        .flatMap(atom -> IntStream.of(query.atoms().get(atom).variables()))
        .forEach(needed::add);
    query.comparisons().stream()
        .filter(c -> !inputs.compared().contains(c))
        .forEach(c -> needed.addAll(List.of(c.left(), c.right())));
    return needed;
  }

  private static boolean counts(Output output) {
    return !(output instanceof Output.Groups groups)
        || groups.aggregates().stream()
            .map(Output.Aggregate::function)
            .anyMatch(f -> f == Output.Function.COUNT || f == Output.Function.SUM);
  }
}
