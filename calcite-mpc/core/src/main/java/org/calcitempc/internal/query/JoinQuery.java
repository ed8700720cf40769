package org.calcitempc.internal.query;

import java.io.Serializable;
import java.util.List;

/**
 * An inner equi-join of bags, with what to return from it. Variables and atoms are known by their
 * positions in these lists.
 */
public record JoinQuery(
    List<Variable> variables,
    List<Atom> atoms,
    List<Comparison> comparisons,
    List<Residual> residuals,
    Output output)
    implements Serializable {

  public JoinQuery {
    variables = List.copyOf(variables);
    atoms = List.copyOf(atoms);
    comparisons = List.copyOf(comparisons);
    residuals = List.copyOf(residuals);
  }
}
