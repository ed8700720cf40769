package org.calcitempc.internal.bounds;

import java.util.List;
import org.apache.commons.math3.fraction.BigFraction;
import org.calcitempc.internal.query.Hypergraph;

/**
 * An optimal fractional edge packing.
 *
 * @param value tau*
 * @param weights per atom; those that hold a variable add up to at most 1
 * @param vertexCover the dual, per variable; divided by tau*, the exponents of HyperCube's shares
 */
public record EdgePacking(
    BigFraction value, List<BigFraction> weights, List<BigFraction> vertexCover) {
  public static EdgePacking of(Hypergraph query) {
    ExactPacking optimum = ExactPacking.of(Incidence.byVariable(query), query.edges().size());
    return new EdgePacking(optimum.value(), optimum.packing(), optimum.cover());
  }
}
