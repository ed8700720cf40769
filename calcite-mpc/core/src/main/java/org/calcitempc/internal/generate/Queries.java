package org.calcitempc.internal.generate;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.Hypergraph;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.query.Variable;

/** The joins that SQL would make of a hypergraph, over the inputs of {@link Instances}. */
public final class Queries {
  private Queries() {}

  public static JoinQuery count(Hypergraph query) {
    return of(query, new Output.Groups(List.of(), List.of(Output.Aggregate.COUNT_ALL)));
  }

  /** Returns the join that lists the first column of each atom. */
  public static JoinQuery rows(Hypergraph query) {
    List<ColumnRef> columns =
        IntStream.range(0, query.edges().size()).mapToObj(atom -> new ColumnRef(atom, 0)).toList();
    return of(query, new Output.Rows(columns));
  }

  /** Returns a join with one source per atom. A variable of only one atom is a plain column. */
  public static JoinQuery of(Hypergraph query, Output output) {
    List<Integer> shared =
        IntStream.range(0, query.variables().size())
            .filter(x -> query.edges().stream().filter(e -> e.variables().contains(x)).count() > 1)
            .boxed()
            .toList();
    List<Atom> atoms = new ArrayList<>();
    for (Hypergraph.Edge edge : query.edges()) {
      List<Integer> columns = edge.variables().asList();
      List<Atom.Key> keys =
          columns.stream()
              .filter(shared::contains)
              .map(x -> new Atom.Key(columns.indexOf(x), shared.indexOf(x)))
              .toList();
      boolean others = keys.size() < columns.size();
      atoms.add(new Atom(edge.name(), atoms.size(), keys, others, Atom.Multiplicity.BAG));
    }
    List<Variable> variables =
        shared.stream().map(x -> new Variable(query.variables().get(x), false)).toList();
    return new JoinQuery(variables, atoms, List.of(), List.of(), output);
  }
}
