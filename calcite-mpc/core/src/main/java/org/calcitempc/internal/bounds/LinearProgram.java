package org.calcitempc.internal.bounds;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.PointValuePair;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.PivotSelectionRule;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;

/**
 * A linear program over non-negative variables, solved in floating point by Commons Math.
 *
 * <p>The origin must be feasible. Otherwise Commons Math needs its first phase, after which it can
 * return a point that breaks a constraint when the program is degenerate, as ours are.
 */
public final class LinearProgram {
  private final double[] objective;
  private final List<LinearConstraint> constraints = new ArrayList<>();

  private LinearProgram(double[] objective) {
    this.objective = objective.clone();
  }

  public static LinearProgram maximize(double... objective) {
    return new LinearProgram(objective);
  }

  public LinearProgram atMost(double[] coefficients, double limit) {
    checkArgument(limit >= 0, "the origin must be feasible");
    constraints.add(new LinearConstraint(coefficients, Relationship.LEQ, limit));
    return this;
  }

  /**
   * Returns an optimal vertex.
   *
   * @throws MathIllegalStateException if the program is unbounded
   */
  public Solution solve() {
    try {
      return solve(PivotSelectionRule.DANTZIG, 20);
    } catch (MathIllegalStateException cycled) {
      // Bland's rule is slower, but cannot cycle.
      return solve(PivotSelectionRule.BLAND, 1_000);
    }
  }

  private Solution solve(PivotSelectionRule rule, int pivotsPerDimension) {
    PointValuePair optimum =
        new SimplexSolver(1e-8, 10, 1e-9)
            .optimize(
                new MaxIter(pivotsPerDimension * (objective.length + constraints.size() + 1)),
                new LinearObjectiveFunction(objective, 0),
                new LinearConstraintSet(constraints),
                new NonNegativeConstraint(true),
                GoalType.MAXIMIZE,
                rule);
    return new Solution(optimum.getValue(), optimum.getPoint());
  }

  /** The optimum, and a point that attains it. */
  public record Solution(double value, double[] point) {}
}
