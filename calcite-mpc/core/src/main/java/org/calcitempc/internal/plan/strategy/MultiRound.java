package org.calcitempc.internal.plan.strategy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.calcitempc.internal.bounds.Numbers;
import org.calcitempc.internal.plan.routing.Action;
import org.calcitempc.internal.plan.shares.Case;
import org.calcitempc.internal.plan.shares.LoadModel;
import org.calcitempc.internal.plan.shares.Round;
import org.calcitempc.internal.plan.shares.Shares;
import org.calcitempc.internal.plan.statistics.CaseInput;
import org.calcitempc.internal.plan.statistics.KeySpace;
import org.calcitempc.internal.plan.statistics.Operand;
import org.calcitempc.internal.plan.statistics.Operand.Role;
import org.calcitempc.internal.plan.statistics.PlanContext;
import org.calcitempc.internal.plan.statistics.Statistics;
import org.calcitempc.internal.plan.strategy.CaseReducer.Absorption;
import org.calcitempc.internal.plan.strategy.CaseReducer.Reduction;
import org.calcitempc.internal.query.Hypergraph;

/**
 * The heavy/light algorithm in two rounds. The first runs the semijoins that reduce each case, and
 * the second joins what is left of every case by HyperCube.
 */
final class MultiRound {
  /** A second round, or merging equal rows, must be predicted to gain this ratio. */
  private static final double MARGIN = 1.1;

  private final PlanContext context;
  private final int atoms;
  private final List<Case> semijoins = new ArrayList<>();
  private final Map<Semijoin, Integer> results = new HashMap<>();
  private double materialized;

  /** Cases that agree on the classes of two atoms share their semijoin. */
  private record Semijoin(Absorption absorption, List<Long> masks) {}

  private MultiRound(PlanContext context) {
    this.context = context;
    atoms = context.query().atoms().size();
  }

  /** Plans two rounds, or one where a second is of no use, or more for the dependent atoms. */
  static Proposal plan(List<Operand> atoms, Supplier<Proposal> oneRound, PlanContext context) {
    if (context.servers() == 1) {
      return oneRound.get();
    }
    List<Operand> dependents = Operand.dependents(atoms);
    if (dependents.isEmpty()) {
      return needsOneRound(atoms, context) ? oneRound.get() : reduced(atoms, oneRound, context);
    }
    Proposal together = reduced(atoms, oneRound, context);
    Proposal staged =
        new DependentRounds(List.of(), 0, Operand.required(atoms), context).whereNeeded(dependents);
    return MARGIN * staged.predictedLoad() < together.predictedLoad() ? staged : together;
  }

  private static Proposal reduced(
      List<Operand> atoms, Supplier<Proposal> oneRound, PlanContext context) {
    Set<Integer> collapsed = new HashSet<>();
    List<Operand> sets = new ArrayList<>();
    for (Operand atom : atoms) {
      Optional<Statistics> merged =
          !atom.isRequired() || context.query().atoms().get(atom.relation()).hasOtherColumns()
              ? Optional.empty()
              : atom.statistics().collapsed();
      merged.ifPresent(unused -> collapsed.add(atom.relation()));
      sets.add(merged.map(atom::with).orElse(atom));
    }
    KeySpace space = KeySpace.of(sets, true, context);
    Proposal proposal = new MultiRound(context).plan(space);
    Proposal simpler = oneRound.get();
    if (MARGIN * proposal.predictedLoad() < simpler.predictedLoad()) {
      proposal =
          proposal.after(
              collapsed,
              atoms.stream()
                  .filter(atom -> collapsed.contains(atom.relation()))
                  .mapToLong(atom -> atom.statistics().mergeLoad(context.servers()))
                  .sum());
    }
    return MARGIN * proposal.predictedLoad() < simpler.predictedLoad()
        ? proposal
        : Proposal.of(simpler.rounds().get(0), proposal.complete());
  }

  /** Short lines and stars meet the bound in the one round that the paper gives them. */
  private static boolean needsOneRound(List<Operand> atoms, PlanContext context) {
    Hypergraph hypergraph = Hypergraph.of(context.query());
    if (!isGraph(hypergraph) || JoinTree.of(atoms, 0).isEmpty()) {
      return false;
    }
    Numbers numbers = Numbers.of(hypergraph);
    return numbers.psiIsExact() && numbers.psi().equals(numbers.rho());
  }

  /** Returns what is proved of this algorithm for a query. */
  static Guarantee guarantee(Hypergraph query) {
    int variables = query.variables().size();
    boolean guarded = query.edges().stream().anyMatch(e -> e.variables().size() == variables);
    boolean loomisWhitney =
        query.edges().size() == variables
            && query.edges().stream()
                    .map(Hypergraph.Edge::variables)
                    .filter(edge -> edge.size() == variables - 1)
                    .distinct()
                    .count()
                == variables;
    return isGraph(query) || guarded || loomisWhitney ? Guarantee.RHO : Guarantee.NONE;
  }

  private static boolean isGraph(Hypergraph query) {
    return query.edges().stream().allMatch(edge -> edge.variables().size() <= 2);
  }

  private Proposal plan(KeySpace space) {
    CaseReducer reducer = new CaseReducer(space, context.servers());
    CaseSearch.Result last =
        CaseSearch.of(List.of(Case.of(space, Action.OUTPUT)), reducer::reductions, context);
    List<Shares> grids = new ArrayList<>();
    for (CaseSearch.Leaf leaf : last.leaves()) {
      List<Integer> targets = leaf.reduction().map(this::schedule).orElse(List.of());
      for (int i = 0; i < leaf.grids().size(); i++) {
        grids.add(reading(targets, last.allocation().grids().get(grids.size())));
      }
    }
    List<Round> rounds = new ArrayList<>();
    boolean complete = last.complete() && space.complete();
    if (!semijoins.isEmpty()) {
      CaseSearch.Result first = CaseSearch.oneRound(semijoins, context);
      rounds.add(new Round(first.allocation().grids(), context));
      complete &= first.complete();
    }
    rounds.add(new Round(grids, context));
    return new Proposal(rounds, materialized, complete);
  }

  /** Returns the same grid, with numbers for the results of semijoins that it starts with. */
  private Shares reading(List<Integer> targets, Shares shares) {
    Case subject = shares.model().subject();
    List<CaseInput> inputs = new ArrayList<>(subject.inputs());
    for (int i = 0; i < targets.size(); i++) {
      inputs.set(i, inputs.get(i).as(targets.get(i), Role.BAG));
    }
    Case numbered = subject.with(inputs, subject.action());
    return shares.on(new LoadModel(numbered, LoadModel.Sight.SKEW, context.servers()));
  }

  /** Puts a reduction's semijoins in the first round, and returns the numbers of their results. */
  private List<Integer> schedule(Reduction reduction) {
    Case original = reduction.original();
    List<Integer> targets = new ArrayList<>();
    for (int i = 0; i < reduction.absorptions().size(); i++) {
      Absorption absorption = reduction.absorptions().get(i);
      List<CaseInput> inputs =
          new ArrayList<>(absorption.atoms().stream().map(original.inputs()::get).toList());
      List<Long> masks =
          inputs.stream()
              .flatMapToInt(input -> Arrays.stream(input.keys()))
              .mapToObj(key -> original.masks()[key])
              .toList();
      int next = atoms + semijoins.size();
      int target = results.computeIfAbsent(new Semijoin(absorption, masks), unused -> next);
      if (target == next) {
        CaseInput host = inputs.get(0);
        inputs.set(0, absorption.copy() ? host.as(host.relation(), Role.COPY) : host);
        semijoins.add(original.with(inputs, new Action.Materialize(target)));
        materialized += reduction.results().get(i).size();
      }
      targets.add(target);
    }
    return targets;
  }
}
