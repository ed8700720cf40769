package org.calcitempc.internal.operator;

import java.util.Arrays;
import java.util.function.Function;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.DoubleColumn;
import org.calcitempc.internal.vector.IntColumn;

/** The window functions that tell where in its partition a row is. */
public final class Ranking extends WindowFunction {
  public static final Ranking ROW_NUMBER =
      ofIntegers((rows, row, before) -> rows.position(row) - rows.bounds().starts()[row] + 1);

  public static final Ranking RANK = ofIntegers((rows, row, before) -> ahead(rows, row) + 1);

  public static final Ranking DENSE_RANK =
      ofIntegers(
          (rows, row, before) ->
              rows.bounds().starts()[row] == rows.position(row)
                  ? 1
                  : before + (rows.peers().starts()[row] == rows.position(row) ? 1 : 0));

  public static final Ranking PERCENT_RANK =
      ofFractions((rows, row) -> (double) ahead(rows, row) / Math.max(1, count(rows, row) - 1));

  public static final Ranking CUME_DIST =
      ofFractions(
          (rows, row) ->
              (double) (rows.peers().ends()[row] - rows.bounds().starts()[row]) / count(rows, row));

  private final Function<Partitions, Column> function;

  private Ranking(Function<Partitions, Column> function) {
    this.function = function;
  }

  /** Returns NTILE. Where the tiles cannot be equal, the first ones have one more row. */
  public static Ranking ntile(int tiles) {
    return ofIntegers(
        (rows, row, before) -> {
          long wanted = Partitions.count(rows.column(tiles), row, "The argument of NTILE", 1);
          long small = count(rows, row) / wanted;
          long larger = count(rows, row) % wanted;
          long position = rows.position(row) - rows.bounds().starts()[row];
          long inLarger = larger * (small + 1);
          return 1
              + (int)
                  (position < inLarger
                      ? position / (small + 1)
                      : larger + (position - inLarger) / small);
        });
  }

  @Override
  Column evaluate(Partitions rows) {
    return function.apply(rows);
  }

  @Override
  Function<Partitions, Column> over(StoredPartition partition) {
    return function;
  }

  private static int ahead(Partitions rows, int row) {
    return rows.peers().starts()[row] - rows.bounds().starts()[row];
  }

  private static int count(Partitions rows, int row) {
    return rows.bounds().ends()[row] - rows.bounds().starts()[row];
  }

  private static Ranking ofIntegers(Rank rank) {
    return new Ranking(
        rows -> {
          int[] ranks = new int[rows.size()];
          for (int row = 0; row < ranks.length; row++) {
            ranks[row] = rank.of(rows, row, row == 0 ? rows.groupsBefore() : ranks[row - 1]);
          }
          return IntColumn.of(ranks);
        });
  }

  private static Ranking ofFractions(Fraction fraction) {
    return new Ranking(
        rows -> {
          double[] fractions = new double[rows.size()];
          Arrays.setAll(fractions, row -> fraction.of(rows, row));
          return DoubleColumn.of(fractions);
        });
  }

  private interface Rank {
    /** Returns a row's rank, given that of the row before it, which only DENSE_RANK may read. */
    int of(Partitions rows, int row, int before);
  }

  private interface Fraction {
    double of(Partitions rows, int row);
  }
}
