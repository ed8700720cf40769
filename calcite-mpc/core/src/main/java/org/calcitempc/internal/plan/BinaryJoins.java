package org.calcitempc.internal.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.calcitempc.internal.plan.Operand.Role;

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

  private final List<Operand> atoms;
  private final Context context;
  private final List<Sample> samples;
  private final List<Semijoin> semijoins = new ArrayList<>();
  private final JoinOrder order;

  /** A semijoin, with a sample of its result. */
  private record Semijoin(JoinTree.Edge edge, Sample result) {}

  /** Orders the joins, which costs far less than planning their rounds. */
  BinaryJoins(List<Operand> atoms, Context context) {
    this.atoms = atoms;
    this.context = context;
    samples = atoms.stream().map(atom -> atom.statistics().sample()).toList();
    int root = JoinOrder.start(samples, context);
    JoinOrder plain = JoinOrder.from(root, samples, context);
    Optional<JoinTree> tree = atoms.size() > 2 ? JoinTree.of(atoms, root) : Optional.empty();
    List<Sample> reduced = tree.map(this::reduce).orElse(samples);
    JoinOrder afterwards = semijoins.isEmpty() ? plain : JoinOrder.from(root, reduced, context);
    boolean predictable = samples.stream().allMatch(Sample::isWhole);
    if (predictable && MARGIN * afterwards.peak() >= plain.peak()) {
      semijoins.clear();
    }
    order = semijoins.isEmpty() ? plain : afterwards;
  }

  /** Lists the semijoins that may remove rows, leaves first, and returns what they leave. */
  private List<Sample> reduce(JoinTree tree) {
    List<Sample> reduced = new ArrayList<>(samples);
    for (int i = tree.edges().size() - 1; i >= 0; i--) {
      context.cancellation().check();
      JoinTree.Edge edge = tree.edges().get(i);
      Sample parent = reduced.get(edge.parent());
      Sample child = reduced.get(edge.child());
      // A row may have a partner that a mere sample lacks.
      Sample result = child.isWhole() ? parent.semijoin(child) : parent;
      if (!parent.shared(child).isEmpty() && (result != parent || !child.isWhole())) {
        semijoins.add(new Semijoin(edge, result));
        reduced.set(edge.parent(), result);
      }
    }
    return reduced;
  }

  /** Returns a cost that the plan cannot beat. */
  double leastCost(long roundCost) {
    int extraRounds = Math.max(0, semijoins.size() + atoms.size() - 2);
    return order.peak() / context.servers() + (double) roundCost * extraRounds;
  }

  Proposal plan() {
    List<Operand> operands = new ArrayList<>(atoms);
    List<Sample> current = new ArrayList<>(samples);
    List<Round> rounds = new ArrayList<>();
    double materialized = 0;
    for (Semijoin semijoin : semijoins) {
      Operand parent = operands.get(semijoin.edge().parent());
      int target = atoms.size() + rounds.size();
      rounds.add(semijoin(parent, operands.get(semijoin.edge().child()), target));
      Sample result = semijoin.result();
      operands.set(
          semijoin.edge().parent(),
          new Operand(target, parent.name(), parent.variables(), result, parent.role(), false));
      current.set(semijoin.edge().parent(), result);
      materialized += result.size();
    }
    int rows =
        Math.min(MAX_SAMPLE_ROWS, Math.max(MIN_SAMPLE_ROWS, ROWS_PER_SERVER * context.servers()));
    List<Integer> sequence = order.atoms();
    Operand left = operands.get(sequence.get(0));
    Sample sample = current.get(sequence.get(0));
    for (int i = 1; i + 1 < sequence.size(); i++) {
      Operand right = operands.get(sequence.get(i));
      int target = atoms.size() + rounds.size();
      rounds.add(join(List.of(left, right), new Action.Materialize(target)));
      List<Sample> later = sequence.stream().skip(i + 1L).map(current::get).toList();
      sample = JoinOrder.join(sample, current.get(sequence.get(i)), later, rows, context);
      String name = i < 3 ? left.name() + "⋈" + right.name() : "the result of round " + rounds.size();
      RoutingKey variables = left.variables().union(right.variables());
      left = new Operand(target, name, variables, sample, Role.BAG, false);
      materialized += sample.size();
    }
    Operand last = operands.get(sequence.get(sequence.size() - 1));
    rounds.add(join(sequence.size() == 1 ? List.of(last) : List.of(left, last), Action.OUTPUT));
    return new Proposal(rounds, Set.of(), materialized, true);
  }

  private Round join(List<Operand> operands, Action action) {
    return round(List.of(Case.of(KeySpace.of(operands, false, context), action)));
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
        List.of(matched.with(matched.inputs().subList(0, 1), action), whole.side(0, ~heavy, false)));
  }

  private Round round(List<Case> roots) {
    return new Round(CaseSearch.oneRound(roots, context).allocation().grids(), context);
  }
}
