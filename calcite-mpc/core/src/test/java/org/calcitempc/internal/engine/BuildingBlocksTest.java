package org.calcitempc.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.calcitempc.Strategy;
import org.calcitempc.internal.bounds.HypergraphParser;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.generate.Instances;
import org.calcitempc.internal.generate.Queries;
import org.calcitempc.internal.join.NestedLoops;
import org.calcitempc.internal.query.Hypergraph;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.IntColumn;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The paper's small algorithms, and the whole-number shares that they rest on. */
class BuildingBlocksTest {
  private static final int M = 60_000;
  private static final int P = 256;

  /** A join with skew on one side; the semijoin is the case in which no key of R repeats. */
  @ParameterizedTest
  @CsvSource({"1,0.0", "1,1.0", "1,2.0", "1,30.0", "20,1.0", "20,30.0"})
  void skewOnOneSideCostsAboutAnEvenSplit(int degree, double skew) {
    Random random = new Random(1);
    Batch even = table(M, row -> row / degree, row -> row);
    Batch skewed =
        table(M, row -> (int) (Math.pow(random.nextDouble(), 1 + 4 * skew) * M / degree), r -> r);
    for (Strategy strategy : List.of(Strategy.ONE_ROUND, Strategy.BINARY)) {
      JoinReport report = route("R(z,x),S(z,y)", List.of(even, skewed), strategy, P);
      assertThat(report.rounds()).isEqualTo(1);
      assertThat((double) report.maxLoad()).isLessThanOrEqualTo(1.25 * 2 * M / P);
    }
  }

  @Test
  void anIntersectionCostsAboutAnEvenSplitWhateverTheDegreesOfItsColumns() {
    Batch stars = table(M, row -> row % 2 * row, row -> (1 - row % 2) * row);
    JoinReport report =
        route("R(x,y),S(x,y),T(x,y)", List.of(stars, stars, stars), Strategy.ONE_ROUND, P);
    assertThat((double) report.maxLoad()).isLessThanOrEqualTo(1.25 * 3 * M / P);
  }

  @ParameterizedTest
  @CsvSource({"40000,40000,16,16", "64000,4000,64,4", "64000,100,256,1"})
  void aProductGetsAGridInProportionToItsSizes(int r, int s, int ofR, int ofS) {
    List<Batch> tables = List.of(table(r, row -> row), table(s, row -> row));
    assertThat(route("R(x),S(y)", tables, Strategy.HYPERCUBE, P).maxLoad())
        .isEqualTo(r / ofR + s / ofS);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 7, 12, 30, 63, 100, 500, 1000, 4000})
  void wholeNumberSharesAreWithinAFewPercentOfTheBest(int servers) {
    Hypergraph triangle = HypergraphParser.parse("R(x,y),S(y,z),T(z,x)");
    for (int[] sizes : new int[][] {{9000, 9000, 9000}, {9000, 3000, 5000}, {20_000, 500, 4000}}) {
      List<Batch> tables = Instances.of(triangle, sizes).matchings();
      JoinReport report =
          Runs.explain(Queries.count(triangle), tables, Runs.options(Strategy.HYPERCUBE, servers));
      int[] shares = {1, 1, 1};
      report.steps().get(0).shares().forEach(s -> shares["xyz".indexOf(s.of())] = s.parts());
      double best = Double.MAX_VALUE;
      for (int x = 1; x <= servers; x++) {
        for (int y = 1; x * y <= servers; y++) {
          best = Math.min(best, load(sizes, x, y, servers / (x * y)));
        }
      }
      assertThat(report.steps().get(0).cells()).isLessThanOrEqualTo(servers);
      assertThat(load(sizes, shares)).as(Arrays.toString(sizes)).isLessThanOrEqualTo(1.04 * best);
    }
  }

  @Test
  void semijoinsKeepDanglingRowsOutOfIntermediateResults() {
    // Each pair of neighbours has a hub that joins 1,000 by 1,000 rows, none of which goes further.
    int half = 1000;
    IntUnaryOperator hubFirst = row -> row < half ? -1 : row;
    IntUnaryOperator hubLast = row -> row >= half && row < 2 * half ? -2 : row;
    int size = 2 * half + 10;
    List<Batch> tables =
        List.of(
            table(size, row -> row, row -> row < half ? -1 : row < 2 * half ? -9 - row : row),
            table(size, hubFirst, hubLast),
            table(size, row -> row < half ? -2 : row < 2 * half ? -9 - row : row, row -> row),
            table(size, row -> row, row -> row));
    String line = "R(a,b),S(b,c),T(c,d),U(d,e)";
    JoinQuery query = Queries.rows(HypergraphParser.parse(line));
    JoinRun run = Runs.start(query, tables, Runs.options(Strategy.BINARY, 16));
    assertThat(NestedLoops.read(query, run)).hasSize(10);
    assertThat(run.report().totalSent()).isLessThan(10L * size);
  }

  @Test
  void intermediateResultsCountAsLoad() {
    int n = 20;
    Batch clique = table(n * n, row -> row / n, row -> row % n);
    JoinReport report =
        route("R(x,y),S(y,z),T(z,x)", List.of(clique, clique, clique), Strategy.BINARY, 1);
    assertThat(report.loads().stream().map(RoundLoad::total))
        .containsExactly(2L * n * n, (long) n * n * n + n * n);
  }

  @Test
  void repeatedRowsOfAnAbsorbedAtomAreSentOnce() {
    Batch guard = table(M, row -> row % 2 == 0 ? 0 : row, row -> row);
    Batch repeats = table(M, row -> row % 2 == 0 ? 0 : row);
    Batch keys = table(M, row -> row);
    JoinReport report =
        route("R(x,y),S(x),T(y)", List.of(guard, repeats, keys), Strategy.MULTI_ROUND, P);
    assertThat((double) report.maxLoad()).isLessThanOrEqualTo(1.25 * 3 * M / P);
  }

  private static double load(int[] sizes, int... shares) {
    return IntStream.range(0, 3)
        .mapToDouble(j -> (double) sizes[j] / (shares[j] * shares[(j + 1) % 3]))
        .sum();
  }

  private static Batch table(int size, IntUnaryOperator... columns) {
    return Batch.of(
        Arrays.stream(columns)
            .map(column -> IntColumn.of(IntStream.range(0, size).map(column).toArray()))
            .toArray(IntColumn[]::new));
  }

  private static JoinReport route(
      String query, List<Batch> tables, Strategy strategy, int servers) {
    return Runs.route(
        Queries.count(HypergraphParser.parse(query)), tables, Runs.options(strategy, servers));
  }
}
