package org.calcitempc.internal.expr;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Zone;

/**
 * AND or OR. An operand sees only the rows that the ones before it have left undecided. Those that
 * cannot fail come first, in the order that has so far decided the most rows for the least work.
 */
public final class Junction implements Expr {
  private static final long serialVersionUID = 1L;

  /** Rows are counted for this long between two choices of the order. */
  private static final int PERIOD = 16;

  /** The nanoseconds for each row that it takes to drop some from a selection. */
  private static final double REMOVAL_COST = 2;

  private final boolean isAnd;
  private final Expr[] operands;
  private final int free;

  // Threads count without locks, since a lost count changes only the speed.
  private final long[] asked;
  private final long[] decided;
  private final double[] costs;
  private int calls;
  private volatile int[] order;

  /**
   * Creates a junction.
   *
   * @param free how many of the operands, from the first on, may run in any order
   */
  public Junction(boolean isAnd, List<Expr> operands, int free) {
    this.isAnd = isAnd;
    this.operands = operands.toArray(Expr[]::new);
    this.free = free;
    this.asked = new long[operands.size()];
    this.decided = new long[operands.size()];
    this.costs = new double[free];
    this.order = IntStream.range(0, operands.size()).toArray();
  }

  @Override
  public Selection filter(Batch input, Selection rows) {
    return isAnd ? all(input, rows) : any(input, rows);
  }

  private Selection all(Batch input, Selection rows) {
    Selection open = rows;
    for (int index : order(input, rows)) {
      if (open.size() == 0) {
        break;
      }
      Selection kept = operands[index].filter(input, open);
      asked[index] += open.size();
      decided[index] += open.size() - kept.size();
      open = kept;
    }
    return open;
  }

  /** Rows that have passed are only marked, until it pays to take them out of the next test. */
  private Selection any(Batch input, Selection rows) {
    Selection open = rows;
    byte[] passed = new byte[rows.size()];
    int marked = 0;
    for (int index : order(input, rows)) {
      if (marked > 0 && (index >= free || marked * costs[index] > REMOVAL_COST * open.size())) {
        open = Selections.marked(open, passed, false);
        passed = new byte[open.size()];
        marked = 0;
      }
      if (marked == open.size()) {
        return rows;
      }
      Selection positions = Selections.positions(open, operands[index].filter(input, open));
      int before = marked;
      for (int i = 0; i < positions.size(); i++) {
        marked += 1 - passed[positions.row(i)];
        passed[positions.row(i)] = 1;
      }
      asked[index] += open.size() - before;
      decided[index] += marked - before;
    }
    return open.size() == rows.size()
        ? Selections.marked(rows, passed, true)
        : Selections.minus(rows, Selections.marked(open, passed, false));
  }

  @Override
  public Column evaluate(Batch input, Selection rows) {
    int decisive = isAnd ? 0 : 1;
    int[] values = new int[rows.size()];
    Arrays.fill(values, 1 - decisive);
    BitSet nulls = new BitSet(0);
    Selection open = Selection.all(rows.size());
    for (int index : order(input, rows)) {
      Column truth = operands[index].evaluate(input, Selections.at(rows, open));
      int[] left = new int[open.size()];
      int count = 0;
      for (int i = 0; i < left.length; i++) {
        int position = open.row(i);
        if (truth.isNull(i)) {
          nulls.set(position);
          values[position] = 0;
          left[count++] = position;
        } else if (Column.integer(truth, i) == decisive) {
          nulls.clear(position);
          values[position] = decisive;
        } else {
          left[count++] = position;
        }
      }
      open = open.keep(left, count);
    }
    return new IntColumn(values, nulls);
  }

  private int[] order(Batch input, Selection rows) {
    if (free > 1 && rows.size() > PERIOD && (calls++ % PERIOD == 0 || calls == 2)) {
      double[] ranks = new double[free];
      Arrays.setAll(costs, i -> operands[i].cost(input));
      Arrays.setAll(ranks, i -> (costs[i] + 0.1) / share(i));
      order =
          IntStream.concat(
                  IntStream.range(0, free)
                      .boxed()
                      .sorted(Comparator.comparingDouble(i -> ranks[i]))
                      .mapToInt(i -> i),
                  IntStream.range(free, operands.length))
              .toArray();
    }
    return order;
  }

  /** Returns the part of its rows that an operand decides; a half until it has seen some. */
  private double share(int index) {
    return Math.min(1, (decided[index] + 1.0) / (asked[index] + 2.0));
  }

  @Override
  public boolean mayPassIn(Zone zone) {
    return isAnd
        ? Stream.of(operands).allMatch(operand -> operand.mayPassIn(zone))
        : Stream.of(operands).anyMatch(operand -> operand.mayPassIn(zone));
  }

  @Override
  public double cost(Batch input) {
    double cost = 0;
    double open = 1;
    for (int index : order) {
      cost += open * (operands[index].cost(input) + (isAnd ? 0 : 1));
      open *= isAnd ? 1 - share(index) : 0.9;
    }
    return cost;
  }

  @Override
  public List<Expr> operands() {
    return List.of(operands);
  }
}
