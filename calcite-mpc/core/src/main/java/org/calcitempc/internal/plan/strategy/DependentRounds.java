package org.calcitempc.internal.plan.strategy;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.calcitempc.internal.plan.routing.Action;
import org.calcitempc.internal.plan.routing.RoutingKey;
import org.calcitempc.internal.plan.shares.Case;
import org.calcitempc.internal.plan.shares.Round;
import org.calcitempc.internal.plan.statistics.KeySample;
import org.calcitempc.internal.plan.statistics.KeySpace;
import org.calcitempc.internal.plan.statistics.Operand;
import org.calcitempc.internal.plan.statistics.PlanContext;
import org.calcitempc.internal.query.Atom;

/**
 * The last rounds of a plan, in which the dependent atoms are matched in their order.
 *
 * <p>In one grid, a dependent atom is copied along every side that it has no variable of, and to
 * every cell if it hangs on an optional atom. Once the result so far is stored, the two can instead
 * be partitioned by all that they share.
 */
final class DependentRounds {
  /** Another round must be predicted to gain this ratio. */
  private static final double MARGIN = 1.25;

  private final PlanContext context;
  private final List<Round> rounds;
  private double materialized;

  /** What the round that is being planned joins: required relations, and then dependent ones. */
  private List<Operand> current;

  /**
   * Continues a plan.
   *
   * @param materialized the tuples that the earlier rounds store
   * @param required the relations that are yet to be joined
   */
  DependentRounds(
      List<Round> earlier, double materialized, List<Operand> required, PlanContext context) {
    this.context = context;
    this.materialized = materialized;
    rounds = new ArrayList<>(earlier);
    current = required;
  }

  /** Gives each dependent atom a round of its own. */
  Proposal oneByOne(List<Operand> dependents) {
    return plan(dependents, true);
  }

  /** Starts a new round only where one grid would copy too much. */
  Proposal whereNeeded(List<Operand> dependents) {
    return plan(dependents, false);
  }

  private Proposal plan(List<Operand> dependents, boolean always) {
    for (Operand next : dependents) {
      List<Operand> together = Stream.concat(current.stream(), Stream.of(next)).toList();
      if (current.size() > 1) {
        Operand result = result();
        Round stored = join(current, new Action.Materialize(result.relation()), context);
        List<Operand> apart = List.of(result, next);
        if (always || MARGIN * Math.max(stored.predictedLoad(), load(apart)) < load(together)) {
          rounds.add(stored);
          materialized += result.statistics().size();
          together = apart;
        }
      }
      current = together;
    }
    rounds.add(join(current, Action.OUTPUT, context));
    return new Proposal(rounds, materialized, true);
  }

  /** Plans one round of a join, with a grid for each heavy/light case. */
  static Round join(List<Operand> operands, Action action, PlanContext context) {
    Case whole = Case.of(KeySpace.of(operands, false, context), action);
    return new Round(CaseSearch.oneRound(List.of(whole), context).allocation().grids(), context);
  }

  private double load(List<Operand> operands) {
    return join(operands, Action.OUTPUT, context).predictedLoad();
  }

  /** Estimates the join of the current relations. Conditions are taken to pass every row. */
  private Operand result() {
    List<Atom> atoms = context.query().atoms();
    List<KeySample> samples = current.stream().map(one -> one.statistics().sample()).toList();
    RoutingKey all =
        RoutingKey.of(IntStream.range(0, context.query().variables().size()).toArray());
    int rows = BinaryJoins.sampleRows(context);
    List<KeySample> required = samples.subList(0, Operand.required(current).size());
    List<Integer> order = PairwiseOrder.from(0, required, context).atoms();
    KeySample sample = required.get(0);
    RoutingKey variables = current.get(0).variables();
    for (int j : order.subList(1, order.size())) {
      sample = sample.join(required.get(j), all, rows);
      variables = variables.union(current.get(j).variables());
    }
    sample = sample.thin(rows);
    for (Operand dependent : Operand.dependents(current)) {
      Atom atom = atoms.get(dependent.relation());
      KeySample other = dependent.statistics().sample();
      if (atom.role() == Atom.Role.OPTIONAL) {
        sample = sample.leftJoin(dependent.statistics(), rows);
        variables = variables.union(dependent.variables());
      } else if (other.isWhole() && atom.role() == Atom.Role.SEMI) {
        sample = sample.semijoin(other);
      } else if (other.isWhole() && atom.conditions().isEmpty()) {
        sample = sample.antijoin(other);
      }
    }
    String name = "the result of round " + (rounds.size() + 1);
    return new Operand(
        atoms.size() + rounds.size(), name, variables, sample, Operand.Role.BAG, false);
  }
}
