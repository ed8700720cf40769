package org.calcitempc.internal.join.reduce;

import java.util.function.UnaryOperator;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.vector.Selection;

/** One condition of an atom. Unlike a semijoin it must run, however few rows it removes. */
final class Filter implements Task {
  private static final double LEAST_GAIN = 0.02;

  private final Survivors atom;
  private final UnaryOperator<Selection> test;
  private final double cost;
  private double gain = 1;
  private boolean sampled;
  private boolean done;

  Filter(Survivors atom, Expr condition) {
    this.atom = atom;
    test = rows -> condition.filter(atom.source(), rows);
    cost = condition.cost(atom.source());
  }

  /** Returns the nanoseconds that each row of an atom has yet to spend here. */
  double pendingCost(Survivors of) {
    return done || of != atom ? 0 : cost;
  }

  @Override
  public double rank() {
    return done ? IDLE : atom.size() * cost / gain;
  }

  @Override
  public void run() {
    if (sampled || atom.size() <= Selection.VECTOR_SIZE) {
      atom.keep(test, cost);
      done = true;
    } else {
      gain = Math.max(LEAST_GAIN, 1 - atom.passRate(test));
      sampled = true;
    }
  }
}
