package org.calcitempc.internal.query;

import com.google.common.collect.ImmutableSortedSet;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A query's shape: a node for each variable, known by its position, and an edge for each atom. */
public record Hypergraph(List<String> variables, List<Edge> edges) implements Serializable {
  public Hypergraph {
    variables = List.copyOf(variables);
    edges = List.copyOf(edges);
  }

  /**
   * Returns the hypergraph whose numbers are reported for a join. Edges are in the order of the
   * atoms. The columns of an atom that join nothing become one private variable.
   */
  public static Hypergraph of(JoinQuery query) {
    List<String> names = new ArrayList<>();
    int[] occurrences = new int[query.variables().size()];
    query.atoms().forEach(atom -> IntStream.of(atom.variables()).forEach(x -> occurrences[x]++));
    int[] node = new int[occurrences.length];
    for (int x = 0; x < node.length; x++) {
      if (occurrences[x] > 1) {
        node[x] = names.size();
        names.add(query.variables().get(x).name());
      }
    }
    List<Edge> edges = new ArrayList<>();
    for (Atom atom : query.atoms()) {
      Set<Integer> nodes = new HashSet<>();
      IntStream.of(atom.variables())
          .filter(x -> occurrences[x] > 1)
          .forEach(x -> nodes.add(node[x]));
      boolean hasPrivate = atom.hasOtherColumns() || nodes.size() < atom.variables().length;
      if (nodes.isEmpty()
          || (hasPrivate && !(atom.multiplicity() instanceof Atom.Multiplicity.Set))) {
        nodes.add(names.size());
        names.add(atom.name() + ".*");
      }
      edges.add(new Edge(atom.name(), ImmutableSortedSet.copyOf(nodes)));
    }
    return new Hypergraph(names, edges);
  }

  /** Returns the form {@code R(x,y), S(y,z)}. */
  @Override
  public String toString() {
    return edges.stream()
        .map(
            edge ->
                edge.variables().stream()
                    .map(variables::get)
                    .collect(Collectors.joining(",", edge.name() + "(", ")")))
        .collect(Collectors.joining(", "));
  }

  /** An atom, with the variables it holds. */
  public record Edge(String name, ImmutableSortedSet<Integer> variables) implements Serializable {}
}
