package org.calcitempc.internal.bounds;

import java.util.List;
import org.apache.commons.math3.fraction.BigFraction;
import org.calcitempc.internal.query.Hypergraph;

/**
 * An optimal fractional edge cover.
 *
 * @param value rho*
 * @param weights per atom; those that hold a variable add up to at least 1
 * @param vertexPacking the dual, per variable; those of an atom add up to at most 1
 */
public record EdgeCover(
    BigFraction value, List<BigFraction> weights, List<BigFraction> vertexPacking) {
  public static EdgeCover of(Hypergraph query) {
    ExactPacking optimum = ExactPacking.of(Incidence.byAtom(query), query.variables().size());
    return new EdgeCover(optimum.value(), optimum.cover(), optimum.packing());
  }
}
