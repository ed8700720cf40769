package org.calcitempc.internal.engine;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.calcitempc.Strategy;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.plan.shares.HeavyKeys;
import org.calcitempc.internal.plan.statistics.Statistics;
import org.calcitempc.internal.plan.strategy.Candidate;
import org.calcitempc.internal.plan.strategy.Decision;
import org.calcitempc.internal.plan.strategy.Guarantee;
import org.calcitempc.internal.query.Hypergraph;
import org.calcitempc.internal.query.JoinQuery;

/** Turns a planner's decision into a report that refers to none of the join's data. */
public final class PlanReport {
  private PlanReport() {}

  /** Finds the value behind a routing key. */
  @FunctionalInterface
  public interface Decoder {
    /** Returns the value as text, or nothing if the engine cannot tell it. */
    Optional<String> decode(int variable, int key);
  }

  /** Returns the report of a join that has not run yet. */
  public static JoinReport of(
      JoinQuery query, List<? extends Statistics> atoms, Decision decision, Decoder decoder) {
    List<JoinReport.Step> steps = new ArrayList<>();
    List<List<Step>> rounds = decision.plan().rounds();
    for (int round = 1; round <= rounds.size(); round++) {
      List<Step> sorted = new ArrayList<>(rounds.get(round - 1));
      sorted.sort(Comparator.comparingInt(Step::cells).reversed());
      for (Step step : sorted) {
        List<JoinReport.Share> shares =
            step.shares().stream().map(s -> new JoinReport.Share(s.of(), s.parts())).toList();
        steps.add(
            new JoinReport.Step(
                round, step.description(), shares, step.cells(), step.predictedLoad()));
      }
    }
    return new JoinReport(
        Hypergraph.of(query),
        atoms.stream().map(Statistics::size).toList(),
        decision.plan().servers(),
        new JoinReport.Choice(
            decision.chosen(), decision.candidates(), decision.roundCost(), decision.reason()),
        decision.heavy().stream().map(heavy -> decode(query, heavy, decoder)).toList(),
        steps,
        List.of(),
        0,
        SpillIo.NONE,
        List.of());
  }

  /**
   * Returns the report of an aggregate of one atom, for which each server took the rows it read.
   */
  public static JoinReport inPlace(JoinQuery query, RoundLoad read) {
    int servers = read.tuples().length();
    double even = (double) read.total() / servers;
    String name = query.atoms().get(0).name();
    Candidate chosen = new Candidate(Strategy.HYPERCUBE, List.of(even), Guarantee.NONE, "");
    String reason = "An aggregate of one table needs no routing.";
    List<JoinReport.Share> shares = List.of(new JoinReport.Share("rows of " + name, servers));
    return new JoinReport(
        Hypergraph.of(query),
        List.of(read.total()),
        servers,
        new JoinReport.Choice(chosen, List.of(chosen), 0, reason),
        List.of(),
        List.of(new JoinReport.Step(1, "aggregate " + name, shares, servers, even)),
        List.of(read),
        0,
        SpillIo.NONE,
        List.of());
  }

  private static JoinReport.HeavyValues decode(JoinQuery query, HeavyKeys heavy, Decoder decoder) {
    int[] variables = heavy.variables().variables().toArray();
    List<JoinReport.HeavyValue> top = new ArrayList<>();
    // The key of several variables is a hash, which stands for no one value.
    for (HeavyKeys.Key key : variables.length == 1 ? heavy.top() : List.<HeavyKeys.Key>of()) {
      String atom = query.atoms().get(key.atom()).name();
      decoder
          .decode(variables[0], key.key())
          .ifPresent(value -> top.add(new JoinReport.HeavyValue(value, atom, key.degree())));
    }
    String name =
        heavy.variables().variables().stream()
            .mapToObj(variable -> query.variables().get(variable).name())
            .collect(Collectors.joining(","));
    return new JoinReport.HeavyValues(name, heavy.count(), top);
  }
}
