package org.calcitempc.internal.bounds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.collect.Sets;
import com.google.common.primitives.Doubles;
import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.fraction.BigFraction;
import org.assertj.core.data.Percentage;
import org.calcitempc.internal.generate.Family;
import org.calcitempc.internal.query.Hypergraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LoadBoundsTest {
  private static final Hypergraph TRIANGLE = Family.CYCLE.of(3);
  private static final Percentage CLOSE = withinPercentage(1e-4);

  @Test
  void reproducesThePapersFormulasForATriangleOfUnequalSizes() {
    Random random = new Random(1);
    for (int i = 0; i < 200; i++) {
      double[] m = sizes(random, 3);
      double p = 2 + random.nextInt(4096);
      double single = Doubles.max(m) / p;
      double pair = Math.sqrt(Doubles.max(m[0] * m[1], m[1] * m[2], m[0] * m[2]) / p);
      double product = m[0] * m[1] * m[2];
      assertThat(LowerBounds.oneRound(TRIANGLE, m, p).load())
          .isCloseTo(Math.max(single, pair), CLOSE);
      assertThat(ShareProgram.solve(TRIANGLE, m, p).load())
          .isCloseTo(Math.max(single, Math.cbrt(product / (p * p))), CLOSE);
      assertThat(AgmBound.of(TRIANGLE, m).rows())
          .isCloseTo(Math.min(Math.sqrt(product), product / Doubles.max(m)), CLOSE);
    }
  }

  @ParameterizedTest
  @EnumSource
  void equalSizesGiveTheLoadsOfTheThreeNumbers(Family family) {
    for (int k = 3; k <= 8; k++) {
      Hypergraph query = family.of(k);
      Numbers numbers = Numbers.of(query);
      double[] sizes = new double[query.edges().size()];
      Arrays.fill(sizes, 1e6);
      assertThat(ShareProgram.solve(query, sizes, 729).load())
          .isCloseTo(load(numbers.tau()), CLOSE);
      assertThat(LowerBounds.oneRound(query, sizes, 729).load())
          .isCloseTo(load(numbers.psi()), CLOSE);
      assertThat(LowerBounds.anyRounds(query, sizes, 729)).isCloseTo(load(numbers.rho()), CLOSE);
    }
  }

  @Test
  void oneRoundBoundIsTheWorstLoadOfAnyResidualQuery() {
    Random random = new Random(2);
    for (int i = 0; i < 150; i++) {
      Hypergraph query = RandomQueries.small(random);
      double[] sizes = sizes(random, query.edges().size());
      int p = 1 + random.nextInt(4096);
      double worst =
          Sets.powerSet(RandomQueries.variables(query)).stream()
              .mapToDouble(x -> ShareProgram.solve(ResidualQuery.of(query, x), sizes, p).load())
              .max()
              .orElseThrow();
      LowerBounds.OneRound bound = LowerBounds.oneRound(query, sizes, p);
      assertThat(bound.load()).as("%s", query).isCloseTo(worst, CLOSE);
      assertThat(ShareProgram.solve(ResidualQuery.of(query, bound.heavy()), sizes, p).load())
          .isCloseTo(worst, CLOSE);
      assertThat(LowerBounds.anyRounds(query, sizes, p))
          .isBetween(Doubles.max(sizes) / p, worst * 1.000001);
    }
  }

  @Test
  void sharesFitTheServersAndGiveTheLoad() {
    Random random = new Random(3);
    for (int i = 0; i < 200; i++) {
      Hypergraph query = RandomQueries.small(random);
      double[] sizes = sizes(random, query.edges().size());
      ShareProgram shares = ShareProgram.solve(query, sizes, 512);
      double[] loads = new double[sizes.length];
      for (int atom = 0; atom < sizes.length; atom++) {
        double exponent =
            query.edges().get(atom).variables().stream()
                .mapToDouble(x -> shares.exponents()[x])
                .sum();
        loads[atom] = sizes[atom] / Math.pow(512, exponent);
      }
      assertThat(Arrays.stream(shares.exponents()).sum()).isLessThan(1.000001);
      assertThat(Doubles.max(loads)).isCloseTo(shares.load(), CLOSE);
    }
  }

  @Test
  void anEmptyRelationLeavesNoOutput() {
    assertThat(AgmBound.of(TRIANGLE, 10, 0, 10).rows()).isZero();
    assertThat(LowerBounds.anyRounds(TRIANGLE, new double[] {80, 0, 10}, 8)).isEqualTo(10);
  }

  private static double load(BigFraction number) {
    return 1e6 / Math.pow(729, 1 / number.doubleValue());
  }

  private static double[] sizes(Random random, int count) {
    return random.doubles(count, 4, 9).map(digits -> Math.pow(10, digits)).toArray();
  }
}
