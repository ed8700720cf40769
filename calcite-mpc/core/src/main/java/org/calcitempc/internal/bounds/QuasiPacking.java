package org.calcitempc.internal.bounds;

import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.calcitempc.internal.query.Hypergraph;

/**
 * An edge quasi-packing of greatest weight: the best edge packing of any residual query.
 *
 * <p>The definition asks for a linear program per set of variables. None is needed, because some
 * optimum has only the weights 0 and 1. Take an optimal packing u of a residual query and its dual
 * v, and keep the atoms and variables where they are positive. By complementary slackness u is an
 * optimal fractional <em>cover</em> of what is kept. The lightest whole cover weighs no less, and
 * each of its atoms holds a variable that no other of them does. Making all other variables heavy
 * turns that cover into a packing. So psi* is the most atoms that each have a variable of their
 * own, and the same argument holds when atoms have positive weights.
 *
 * @param atoms the atoms of weight 1
 * @param heavy the variables that two of those atoms share, which the residual query lacks
 * @param upperBound no quasi-packing is heavier; above this one's weight only if not exact
 * @param exact false if the search ran out of steps before it proved this one the heaviest
 */
public record QuasiPacking(
    ImmutableSortedSet<Integer> atoms,
    ImmutableSortedSet<Integer> heavy,
    double upperBound,
    boolean exact) {

  /** Returns a witness for psi*. */
  public static QuasiPacking of(Hypergraph query) {
    double[] ones = new double[query.edges().size()];
    Arrays.fill(ones, 1);
    return of(query, ones);
  }

  /** Returns the quasi-packing that is heaviest by the given weights of atoms. */
  static QuasiPacking of(Hypergraph query, double[] weights) {
    List<Set<Integer>> holders = Incidence.byVariable(query);
    List<Claim> claims = new ArrayList<>();
    for (Set<Integer> atoms : holders.stream().distinct().toList()) {
      BitSet bits = new BitSet();
      atoms.forEach(bits::set);
      atoms.stream().filter(a -> weights[a] > 0).forEach(a -> claims.add(new Claim(a, bits)));
    }
    BitSet[] conflicts = new BitSet[claims.size()];
    for (int i = 0; i < conflicts.length; i++) {
      conflicts[i] = new BitSet(conflicts.length);
      for (int j = 0; j < conflicts.length; j++) {
        if (claims.get(i).conflictsWith(claims.get(j))) {
          conflicts[i].set(j);
        }
      }
    }
    IndependentSet.Result best =
        IndependentSet.heaviest(
            conflicts, claims.stream().mapToDouble(claim -> weights[claim.atom()]).toArray());
    ImmutableSortedSet<Integer> atoms =
        ImmutableSortedSet.copyOf(
            best.nodes().stream().mapToObj(i -> claims.get(i).atom()).toList());
    List<Integer> shared =
        IntStream.range(0, holders.size())
            .filter(x -> Sets.intersection(holders.get(x), atoms).size() > 1)
            .boxed()
            .toList();
    return new QuasiPacking(
        atoms, ImmutableSortedSet.copyOf(shared), best.upperBound(), best.exact());
  }

  /** An atom's claim to a variable of its own. The variable is known by the atoms that hold it. */
  private record Claim(int atom, BitSet holders) {
    boolean conflictsWith(Claim other) {
      return holders.get(other.atom) || other.holders.get(atom);
    }
  }
}
