package org.calcitempc.internal.operator;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.calcitempc.internal.aggregate.GroupTable;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.DoubleColumn;
import org.calcitempc.internal.vector.ObjectColumn;
import org.jspecify.annotations.Nullable;

/** The aggregates that are no sums, counts or extremes. */
public final class Folds {
  public static final Fold FIRST = (arguments, members) -> pick(arguments.get(0), members, () -> 0);

  public static final Fold LAST =
      (arguments, members) -> pick(arguments.get(0), members, () -> members.size() - 1);

  private Folds() {}

  private static Column pick(Column values, Members members, IntSupplier member) {
    return members.map(values.kind(), out -> out.add(values, members.row(member.getAsInt())));
  }

  /** Returns the fold that makes lists, of values as the given function boxes them. */
  public static Fold list(BiFunction<Column, Integer, @Nullable Object> box) {
    return (arguments, members) ->
        members.map(
            Column.Kind.OBJECT,
            out -> {
              HolisticCall.checkFits(ObjectColumn.ELEMENT_BYTES * members.read());
              List<@Nullable Object> list = new ArrayList<>(members.size());
              for (int i = 0; i < members.size(); i++) {
                list.add(box.apply(arguments.get(0), members.row(i)));
              }
              out.add(list);
            });
  }

  /** Joins texts. The second argument comes before each but the first. */
  public static Column join(List<Column> arguments, Members members) {
    long[] length = {0};
    return members.map(
        Column.Kind.TEXT,
        out -> {
          StringBuilder text = new StringBuilder();

          for (int i = 0; i < members.size(); i++) {
            int row = members.row(i);
            text.append(i == 0 ? "" : arguments.get(1).get(row)).append(arguments.get(0).get(row));
            HolisticCall.checkFits(length[0] + text.length());
          }
          length[0] += text.length();
          out.add(text.toString());
        });
  }

  /** Gives the first value that has a fraction of all, the second argument, at or before it. */
  public static Column discreteQuantile(List<Column> arguments, Members members) {
    return pick(
        arguments.get(0),
        members,
        () -> {
          // In doubles, 0.28 * 25 is more than 7.
          BigDecimal count =
              BigDecimal.valueOf(fraction(arguments, members))
                  .multiply(BigDecimal.valueOf(members.size()));
          return Math.max(0, count.setScale(0, RoundingMode.CEILING).intValue() - 1);
        });
  }

  /** Interpolates between doubles, or between counts of a unit such as times. */
  public static Column continuousQuantile(List<Column> arguments, Members members) {
    Column values = arguments.get(0);
    return members.map(
        values.kind(),
        out -> {
          double position = fraction(arguments, members) * (members.size() - 1);
          double share = position - Math.floor(position);
          int below = members.row((int) position);
          int above = members.row((int) Math.ceil(position));
          if (values.compare(below, values, above) == 0) {
            out.add(values, below);
          } else if (values instanceof DoubleColumn doubles) {
            out.addDouble(doubles.values()[below] * (1 - share) + doubles.values()[above] * share);
          } else {
            BigDecimal step =
                values
                    .exact(above)
                    .subtract(values.exact(below))
                    .multiply(BigDecimal.valueOf(share));
            out.add(values.exact(below).add(step).setScale(0, RoundingMode.HALF_UP));
          }
        });
  }

  private static double fraction(List<Column> arguments, Members members) {
    double fraction = real(arguments.get(1), members.row(0));
    if (!(fraction >= 0 && fraction <= 1)) {
      throw new MpcException(
          "The fraction of a quantile must be between 0 and 1, but is " + fraction);
    }
    return fraction;
  }

  /** Gives the most frequent value. Of several, that is the first to occur so often. */
  public static Column mode(List<Column> arguments, Members members) {
    Column values = arguments.get(0);
    int[] numbers = number(arguments);
    int[] counts = new int[Arrays.stream(numbers).max().orElse(0) + 1];
    // A count is 0 unless it was made in the current round, so that none has to be cleared.
    int[] rounds = new int[counts.length];
    return pick(
        values,
        members,
        new IntSupplier() {
          private int round;
          private int most;
          private int best;

          @Override
          public int getAsInt() {
            if (members.known() == 0) {
              round++;
              most = 0;
            }
            for (int i = members.known(); i < members.size(); i++) {
              int number = numbers[members.row(i)];
              counts[number] = rounds[number] == round ? counts[number] + 1 : 1;
              rounds[number] = round;
              if (counts[number] > most) {
                most = counts[number];
                best = i;
              }
            }
            return best;
          }
        });
  }

  public static Column product(List<Column> arguments, Members members) {
    double[] product = {1};
    return members.map(
        Column.Kind.DOUBLE,
        out -> {
          if (members.known() == 0) {
            product[0] = 1;
          }
          for (int i = members.known(); i < members.size(); i++) {
            product[0] *= real(arguments.get(0), members.row(i));
          }
          out.addDouble(product[0]);
        });
  }

  /**
   * Sums the products of two arguments' distances from their means. Welford's running means keep
   * the digits that a difference of sums would lose.
   */
  public static Column comoment(List<Column> arguments, Members members) {
    return members.map(
        Column.Kind.DOUBLE,
        new Consumer<>() {
          private double meanX;
          private double meanY;
          private double sum;

          @Override
          public void accept(ColumnBuilder out) {
            if (members.known() == 0) {
              meanX = 0;
              meanY = 0;
              sum = 0;
            }
            // Measured from the first values, means that are far from zero round no more than
            // others.
            double firstX = real(arguments.get(0), members.row(0));
            double firstY = real(arguments.get(1), members.row(0));
            for (int i = members.known(); i < members.size(); i++) {
              double fromX = real(arguments.get(0), members.row(i)) - firstX - meanX;
              double y = real(arguments.get(1), members.row(i)) - firstY;
              meanX += fromX / (i + 1);
              meanY += (y - meanY) / (i + 1);
              sum += fromX * (y - meanY);
            }
            out.addDouble(sum);
          }
        });
  }

  /** Numbers the distinct rows of some columns from 0, in the order in which they first occur. */
  static int[] number(List<Column> columns) {
    return new GroupTable(columns.size(), MemoryBudget.of(Long.MAX_VALUE))
        .add(columns, columns.get(0).size());
  }

  private static double real(Column column, int row) {
    return ((DoubleColumn) column).values()[row];
  }
}
