package org.calcitempc.internal.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.calcitempc.Strategy;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.plan.strategy.Candidate;
import org.calcitempc.internal.query.Hypergraph;

/**
 * How a join was planned and what it cost. It holds none of the join's data.
 *
 * @param sizes the tuples of each atom that can join, in the order of the hypergraph's edges
 * @param heavy the variables on which the chosen plan treats some values apart
 * @param steps the chosen plan, by round and then by servers, most first
 * @param loads what the servers received in each round; empty if the join was only planned
 * @param outputRows the rows that the join has handed on, so one per group if it aggregates
 * @param methods how a server joins what it receives; told only by {@code explain}, in memory
 */
public record JoinReport(
    Hypergraph hypergraph,
    List<Long> sizes,
    int servers,
    Choice choice,
    List<HeavyValues> heavy,
    List<Step> steps,
    List<RoundLoad> loads,
    long outputRows,
    SpillIo spill,
    List<String> methods) {

  public JoinReport {
    sizes = List.copyOf(sizes);
    heavy = List.copyOf(heavy);
    steps = List.copyOf(steps);
    loads = List.copyOf(loads);
  }

  /** Returns the strategy that ran, or would run; never {@code AUTO}. */
  public Strategy strategy() {
    return choice.chosen().strategy();
  }

  public int rounds() {
    return choice.chosen().rounds();
  }

  public double predictedLoad() {
    return choice.chosen().predictedLoad();
  }

  /** Returns the most tuples that one server received in one round. */
  public long maxLoad() {
    return loads.stream().mapToLong(RoundLoad::max).max().orElse(0);
  }

  public long totalSent() {
    return loads.stream().mapToLong(RoundLoad::total).sum();
  }

  /** Returns this report with what a run has measured. */
  public JoinReport measured(List<RoundLoad> received, long rows, SpillIo io) {
    return new JoinReport(
        hypergraph, sizes, servers, choice, heavy, steps, received, rows, io, methods);
  }

  JoinReport with(List<String> local) {
    return new JoinReport(
        hypergraph, sizes, servers, choice, heavy, steps, loads, outputRows, spill, local);
  }

  /**
   * Returns the account of two parts of a streamed join, which the same servers receive in turn.
   */
  JoinReport followedBy(JoinReport next) {
    List<Long> both =
        IntStream.range(0, sizes.size()).mapToObj(i -> sizes.get(i) + next.sizes.get(i)).toList();
    JoinReport wider = next.servers > servers || next.rounds() > rounds() ? next : this;
    Candidate plan = wider.choice.chosen();
    List<Double> predicted = new ArrayList<>(plan.predictedLoads());
    List<RoundLoad> received = new ArrayList<>(wider.loads);
    JoinReport other = wider == this ? next : this;
    for (int round = 0; round < other.loads.size() && !received.isEmpty(); round++) {
      int at = Math.min(round, received.size() - 1);
      predicted.set(at, predicted.get(at) + other.choice.chosen().predictedLoads().get(round));
      received.set(at, received.get(at).plus(other.loads.get(round)));
    }
    Candidate chosen = new Candidate(plan.strategy(), predicted, plan.guarantee(), plan.note());
    return new JoinReport(
        hypergraph,
        both,
        wider.servers,
        new Choice(chosen, List.of(chosen), wider.choice.roundCost(), wider.choice.reason()),
        wider.heavy,
        wider.steps,
        received,
        outputRows + next.outputRows,
        spill.plus(next.spill),
        methods);
  }

  /**
   * Which strategy won, and why.
   *
   * @param candidates all four strategies after {@code explain}; after a run, those that had a
   *     chance. The chosen one is always among them.
   * @param roundCost the tuples of load that each round after the first counted for
   * @param reason one or two plain sentences
   */
  public record Choice(
      Candidate chosen, List<Candidate> candidates, long roundCost, String reason) {
    public Choice {
      candidates = List.copyOf(candidates);
    }
  }

  /**
   * The heavy values of a variable.
   *
   * @param count how many there are
   * @param top the most frequent of them, most frequent first
   */
  public record HeavyValues(String variable, int count, List<HeavyValue> top) {
    public HeavyValues {
      top = List.copyOf(top);
    }
  }

  /**
   * A value, as the user's own text, which must be escaped where it is shown.
   *
   * @param atom the atom in which it is most frequent
   * @param degree its tuples in that atom
   */
  public record HeavyValue(String value, String atom, long degree) {}

  /**
   * One grid of servers. A round has a step for each heavy/light case, and for each semijoin.
   *
   * @param round from 1
   * @param description what the step does, such as "join R, S, T where x is heavy"
   * @param shares the grid's sides that are longer than 1
   * @param cells the product of the shares
   * @param predictedLoad the tuples that each of its cells is expected to receive
   */
  public record Step(
      int round, String description, List<Share> shares, int cells, double predictedLoad) {
    public Step {
      shares = List.copyOf(shares);
    }
  }

  /**
   * Into how many parts something is cut.
   *
   * @param of a variable, several joined by commas, or "rows of R"
   */
  public record Share(String of, int parts) {}
}
