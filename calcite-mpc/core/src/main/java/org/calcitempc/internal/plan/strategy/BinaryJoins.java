package org.calcitempc.internal.plan.strategy;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.calcitempc.internal.plan.routing.Action;
import org.calcitempc.internal.plan.routing.Axis;
import org.calcitempc.internal.plan.routing.Route;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.plan.routing.RoutingKey;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.plan.shares.Case;
import org.calcitempc.internal.plan.shares.Round;
import org.calcitempc.internal.plan.statistics.KeySample;
import org.calcitempc.internal.plan.statistics.KeySpace;
import org.calcitempc.internal.plan.statistics.Operand;
import org.calcitempc.internal.plan.statistics.Operand.Role;
import org.calcitempc.internal.plan.statistics.PlanContext;

/**
 * A round for each pairwise join. An acyclic query first loses its dangling rows to semijoins up a
 * join tree, after which no intermediate result is larger than the output (Yannakakis, 1981).
 */
final class BinaryJoins {
  /** Semijoins must be expected to shrink the largest join by this ratio. */
  private static final double MARGIN = 1.1;

  /** An intermediate result's sample has this many rows for each server, to find heavy values. */
  private static final int ROWS_PER_SERVER = 64;

  private static final int MIN_SAMPLE_ROWS = 1 << 13;
  private static final int MAX_SAMPLE_ROWS = 1 << 19;

  /** The required atoms. */
  private final List<Operand> atoms;

  private final List<Operand> dependents;
  private final PlanContext context;
  private final List<Semijoin> semijoins = new ArrayList<>();
  private final PairwiseOrder order;

  /** The distinct rows of each atom, as the joins will find them. */
  private final List<KeySample> samples;

  /** A semijoin, with the distinct rows of its result. */
  private record Semijoin(JoinTree.Edge edge, KeySample result) {}

  /** Orders the joins, which costs far less than planning their rounds. */
  BinaryJoins(List<Operand> all, PlanContext context) {
    atoms = Operand.required(all);
    dependents = Operand.dependents(all);
    this.context = context;
    if (atoms.size() <= 2) {
      samples = List.of();
      order = new PairwiseOrder(List.of(0, 1).subList(0, atoms.size()), 0);
      return;
    }
    List<KeySample> whole = atoms.stream().map(Operand::distinctSample).toList();
    int root = PairwiseOrder.start(whole, context);
    PairwiseOrder plain = PairwiseOrder.from(root, whole, context);
    List<KeySample> reduced =
        JoinTree.of(atoms, root).map(tree -> reduce(tree, whole)).orElse(whole);
    PairwiseOrder afterwards =
        semijoins.isEmpty() ? plain : PairwiseOrder.from(root, reduced, context);
    boolean predictable = whole.stream().allMatch(KeySample::isWhole);
    double largest = atoms.stream().mapToLong(atom -> atom.statistics().size()).max().orElse(0);
    if (predictable && MARGIN * Math.max(largest, afterwards.peak()) >= plain.peak()) {
      semijoins.clear();
    }
    order = semijoins.isEmpty() ? plain : afterwards;
    samples = semijoins.isEmpty() ? whole : reduced;
  }

  /** Lists the semijoins that may remove rows, leaves first, and returns what they leave. */
  private List<KeySample> reduce(JoinTree tree, List<KeySample> whole) {
    List<KeySample> reduced = new ArrayList<>(whole);
    for (int i = tree.edges().size() - 1; i >= 0; i--) {
      context.cancellation().check();
      JoinTree.Edge edge = tree.edges().get(i);
      KeySample parent = reduced.get(edge.parent());
      KeySample child = reduced.get(edge.child());
      // A row may have a partner that a mere sample lacks.
      KeySample result = child.isWhole() ? parent.semijoin(child) : parent;
      if (!parent.shared(child).isEmpty() && (result != parent || !child.isWhole())) {
        semijoins.add(new Semijoin(edge, result));
        reduced.set(edge.parent(), result);
      }
    }
    return reduced;
  }

  /** Returns a cost that the plan is not expected to beat. */
  double leastCost(long roundCost) {
    int extraRounds =
        Math.max(0, semijoins.size() + atoms.size() + Math.min(1, dependents.size()) - 2);
    return order.peak() / context.servers() + (double) roundCost * extraRounds;
  }

  Proposal plan() {
    List<Operand> operands = new ArrayList<>(atoms);
    List<Round> rounds = new ArrayList<>();
    double materialized = 0;
    for (Semijoin semijoin : semijoins) {
      Operand parent = operands.get(semijoin.edge().parent());
      int target = atoms.size() + dependents.size() + rounds.size();
      rounds.add(semijoin(parent, operands.get(semijoin.edge().child()), target));
      KeySample result = semijoin.result();
      operands.set(
          semijoin.edge().parent(),
          new Operand(target, parent.name(), parent.variables(), result, parent.role(), false));
      materialized += result.size();
    }
    int rows = sampleRows(context);
    List<Integer> sequence = order.atoms();
    Operand left = operands.get(sequence.get(0));
    Optional<KeySample> distinct = Optional.empty();
    for (int i = 1; i + 1 < sequence.size(); i++) {
      Operand right = operands.get(sequence.get(i));
      int target = atoms.size() + dependents.size() + rounds.size();
      Round round =
          DependentRounds.join(List.of(left, right), new Action.Materialize(target), context);
      rounds.add(round);
      List<KeySample> later =
          Stream.concat(
                  sequence.stream().skip(i + 1L).map(samples::get),
                  dependents.stream().map(atom -> atom.statistics().sample()))
              .toList();
      KeySample ofLeft = distinct.orElse(samples.get(sequence.get(0)));
      KeySample ofRight = samples.get(sequence.get(i));
      distinct = Optional.of(PairwiseOrder.join(ofLeft, ofRight, later, rows, context));
      KeySample leftCopies = copies(left, ofLeft, round);
      KeySample rightCopies = copies(right, ofRight, round);
      KeySample result =
          leftCopies == ofLeft && rightCopies == ofRight
              ? distinct.get()
              : PairwiseOrder.join(leftCopies, rightCopies, later, rows, context);
      String name =
          i < 3 ? left.name() + "⋈" + right.name() : "the result of round " + rounds.size();
      RoutingKey variables = left.variables().union(right.variables());
      left = new Operand(target, name, variables, result, Role.BAG, false);
      materialized += result.size();
    }
    Operand last = operands.get(sequence.get(sequence.size() - 1));
    List<Operand> rest = sequence.size() == 1 ? List.of(last) : List.of(left, last);
    return new DependentRounds(rounds, materialized, rest, context).oneByOne(dependents);
  }

  /** Returns how many rows the sample of an intermediate result has. */
  static int sampleRows(PlanContext context) {
    return Math.min(
        MAX_SAMPLE_ROWS, Math.max(MIN_SAMPLE_ROWS, ROWS_PER_SERVER * context.servers()));
  }

  /**
   * Returns the rows of an operand that show in a round's result. A cell merges equal rows, so a
   * distinct row shows once for each bucket that it was spread to.
   */
  private static KeySample copies(Operand operand, KeySample distinct, Round round) {
    KeySample all = operand.statistics().sample();
    if (all == distinct) {
      return distinct;
    }
    List<Router> routers = new ArrayList<>();
    double rows = 0;
    double spread = 0;
    for (Step step : round.steps()) {
      for (Route route : step.routes()) {
        if (route.relation() == operand.relation()) {
          routers.add(new Router(step, route, 0));
          int side = route.axes().indexOf(Axis.SPREAD);
          rows += step.cells() * step.predictedLoad();
          spread +=
              step.cells()
                  * step.predictedLoad()
                  * (side < 0 ? 1 : step.shares().get(side).parts());
        }
      }
    }
    if (spread == rows
        && routers.size() == 1
        && round.steps().get(0).routes().stream().allMatch(route -> route.filters().isEmpty())) {
      return distinct;
    }
    if (operand.exact()) {
      return all.distinctWithin(routers);
    }
    // The sample of an intermediate result is too thin to show which rows are equal.
    double repeats = (double) all.size() / Math.max(1, distinct.size());
    return distinct.scale(Math.max(1, Math.min(repeats, spread / Math.max(1, rows))));
  }

  /**
   * Rows whose key is heavy in the filter are known to match, so they are kept without meeting it.
   * What is left of the filter is light, and the round is a join with skew on one side.
   */
  private Round semijoin(Operand kept, Operand filter, int target) {
    KeySpace space = KeySpace.of(List.of(kept, filter.as(Role.FILTER)), false, context);
    Action action = new Action.Semijoin(target, space.classes(0).key());
    Case whole = Case.of(space, action);
    double even = whole.size() / context.servers();
    long heavy = whole.inputs().get(1).histogram().above(0, Math.max(2, even / 4));
    if (heavy == 0) {
      return round(List.of(whole));
    }
    Case matched = whole.side(0, heavy, true);
    return round(
        List.of(
            matched.with(matched.inputs().subList(0, 1), action), whole.side(0, ~heavy, false)));
  }

  private Round round(List<Case> roots) {
    return new Round(CaseSearch.oneRound(roots, context).allocation().grids(), context);
  }
}
