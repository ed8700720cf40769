package org.calcitempc.internal.plan.strategy;

import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.calcitempc.Strategy;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.routing.RoutingKey;
import org.calcitempc.internal.plan.shares.HeavyKeys;
import org.calcitempc.internal.plan.shares.Round;
import org.calcitempc.internal.plan.shares.Shares;
import org.calcitempc.internal.plan.statistics.KeySpace;
import org.calcitempc.internal.plan.statistics.Operand;
import org.calcitempc.internal.plan.statistics.Operand.Role;
import org.calcitempc.internal.plan.statistics.PlanContext;
import org.calcitempc.internal.plan.statistics.Statistics;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.JoinOptions;

/** Plans a join with the strategy that the options force, or with the one predicted to be best. */
public final class Planner {
  /** The strategies, simplest first. */
  private static final List<Strategy> STRATEGIES =
      List.of(Strategy.HYPERCUBE, Strategy.ONE_ROUND, Strategy.MULTI_ROUND, Strategy.BINARY);

  /** By default a round costs as much as this many even splits of the input. */
  private static final int SPLITS_PER_ROUND = 4;

  /** Unless the user prices rounds, intermediate results may be this many times the input. */
  private static final int MAX_MATERIALIZED = 4;

  private final PlanContext context;
  private final JoinOptions options;
  private final List<Operand> atoms = new ArrayList<>();
  private final long tuples;
  private final long roundCost;
  private final Map<Strategy, Proposal> proposals = new EnumMap<>(Strategy.class);
  private final Supplier<KeySpace> space;
  private final Supplier<Shares> plainShares;
  private final Supplier<BinaryJoins> binary;

  /**
   * Creates a planner.
   *
   * @param statistics of each atom
   * @param servers p, which the engine has taken from the options or chosen
   */
  public Planner(
      JoinQuery query,
      List<? extends Statistics> statistics,
      int servers,
      JoinOptions options,
      Cancellation cancellation) {
    this.options = options;
    context = new PlanContext(query, servers, options.seed(), cancellation);
    for (int j = 0; j < statistics.size(); j++) {
      Atom atom = query.atoms().get(j);

      RoutingKey variables = RoutingKey.of(atom.variables());
      atoms.add(new Operand(j, nameOf(atom), variables, statistics.get(j), roleOf(atom), true));
    }
    tuples = statistics.stream().mapToLong(Statistics::size).sum();
    roundCost = roundCost(options, tuples, servers);
    space = Suppliers.memoize(() -> KeySpace.of(atoms, false, context));
    plainShares = Suppliers.memoize(() -> OneRound.plainShares(space.get(), context));
    binary = Suppliers.memoize(() -> new BinaryJoins(atoms, context));
  }

  /** Returns what a step's description calls an atom. */
  static String nameOf(Atom atom) {
    return switch (atom.role()) {
      case REQUIRED -> atom.name();
      case OPTIONAL -> "optional " + atom.name();
      case SEMI -> "exists " + atom.name();
      case NEGATED -> "not " + atom.name();
    };
  }

  private static Role roleOf(Atom atom) {
    if (!atom.isRequired()) {
      return Role.DEPENDENT;
    }
    return atom.multiplicity() instanceof Atom.Multiplicity.Set ? Role.SET : Role.BAG;
  }

  static long roundCost(JoinOptions options, long tuples, int servers) {
    return options.roundCost().orElse((SPLITS_PER_ROUND * tuples + servers - 1) / servers);
  }

  /** Chooses a plan, making only those that have a chance. */
  public Decision decide() {
    if (OneServer.suffices(context.servers(), options)) {
      long[] sizes = atoms.stream().mapToLong(atom -> atom.statistics().size()).toArray();
      return OneServer.decide(context.query(), sizes, options);
    }
    if (options.strategy() != Strategy.AUTO) {
      return decision(options.strategy(), List.of(options.strategy()));
    }
    List<Strategy> tried = new ArrayList<>();
    Strategy best = Strategy.HYPERCUBE;
    for (Strategy strategy : STRATEGIES) {
      if (tried.isEmpty() || canBeat(strategy, cost(best))) {
        tried.add(strategy);
        best = cost(strategy) < cost(best) && isAffordable(strategy) ? strategy : best;
      }
    }
    return decision(best, tried);
  }

  /** Chooses the same plan as {@link #decide}, but lists every strategy. */
  public Decision explain() {
    return decision(decide().chosen().strategy(), STRATEGIES);
  }

  /** No plan is expected to send less than the input, or to take fewer rounds than these. */
  private boolean canBeat(Strategy strategy, double cost) {
    if (context.servers() == 1 || isEmpty()) {
      return false;
    }
    return switch (strategy) {
      case MULTI_ROUND -> roundCost + leastLoad() / 2 < cost;
      case BINARY ->
          atoms.size() > 2
              && (double) roundCost * (Operand.required(atoms).size() - 2) + leastLoad() < cost
              && binary.get().leastCost(roundCost) < cost;
      default -> true;
    };
  }

  /** Some round is expected to send the largest atom. */
  private double leastLoad() {
    return atoms.stream().mapToLong(atom -> atom.statistics().size()).max().orElse(0)
        / (double) context.servers();
  }

  /** One round never holds a part of the join, and can aggregate without ever listing it. */
  private boolean isAffordable(Strategy strategy) {
    return options.roundCost().isPresent()
        || proposal(strategy).materialized() <= (double) MAX_MATERIALIZED * tuples;
  }

  private boolean isEmpty() {
    return atoms.stream().anyMatch(atom -> atom.isRequired() && atom.statistics().size() == 0);
  }

  private double cost(Strategy strategy) {
    return proposal(strategy).candidate(strategy, Guarantee.NONE).cost(roundCost);
  }

  private Proposal proposal(Strategy strategy) {
    Proposal proposal = proposals.get(strategy);
    if (proposal == null) {
      proposal = isEmpty() ? Proposal.of(new Round(List.of(), context), true) : propose(strategy);
      proposals.put(strategy, proposal);
    }
    return proposal;
  }

  private Proposal propose(Strategy strategy) {
    return switch (strategy) {
      case HYPERCUBE -> OneRound.hyperCube(plainShares.get(), context);
      case ONE_ROUND -> OneRound.skewAware(space.get(), proposal(Strategy.HYPERCUBE), context);
      case MULTI_ROUND -> MultiRound.plan(atoms, () -> proposal(Strategy.ONE_ROUND), context);
      case BINARY -> binary.get().plan();
      case AUTO, OFF -> throw new IllegalArgumentException(strategy + " makes no plan");
    };
  }

  private Candidate candidate(Strategy strategy) {
    return proposal(strategy).candidate(strategy, Guarantee.of(strategy, context.query()));
  }

  private Decision decision(Strategy winner, List<Strategy> listed) {
    Proposal proposal = proposal(winner);
    List<Candidate> candidates = listed.stream().map(this::candidate).toList();
    Candidate chosen = candidates.get(listed.indexOf(winner));
    List<HeavyKeys> heavy =
        context.servers() == 1 || isEmpty()
            ? List.of()
            : HeavyKeys.of(
                plainShares.get(),
                proposal.rounds().stream().flatMap(round -> round.cases().stream()).toList());
    Plan plan = proposal.plan(context.servers());
    String reason =
        plainReason(options, isEmpty(), context.servers())
            .orElseGet(() -> reason(chosen, candidates));
    return new Decision(plan, chosen, candidates, roundCost, reason, heavy);
  }

  /** Returns the reason for a plan that no other was compared with. */
  static Optional<String> plainReason(JoinOptions options, boolean empty, int servers) {
    if (options.strategy() != Strategy.AUTO) {
      return Optional.of("The strategy was set to " + options.strategy() + ".");
    }
    if (empty) {
      return Optional.of("An input has no row that can join, so nothing is sent.");
    }
    if (servers == 1 && options.servers().isEmpty()) {
      return Optional.of(
          "The join fits in memory, where one server on all threads is faster than several that copy its rows.");
    }
    return servers == 1
        ? Optional.of("With one server there is nothing to balance, and one round is enough.")
        : Optional.empty();
  }

  private String reason(Candidate chosen, List<Candidate> candidates) {
    Candidate plain = candidates.get(0);
    String why =
        chosen.strategy() == Strategy.HYPERCUBE
            ? format(
                "One plain grid is predicted to load a server with %,.0f tuples, and nothing is to"
                    + " be gained by treating heavy values apart.",
                plain.predictedLoad())
            : format(
                "%s is predicted to load a server with %,.0f tuples in %s, where one plain grid"
                    + " would load it with %,.0f.",
                chosen.strategy(),
                chosen.predictedLoad(),
                chosen.rounds() == 1 ? "one round" : chosen.rounds() + " rounds",
                plain.predictedLoad());
    Candidate lightest = chosen;
    for (Candidate candidate : candidates) {
      lightest = candidate.predictedLoad() < lightest.predictedLoad() ? candidate : lightest;
    }
    if (lightest.rounds() <= chosen.rounds()) {
      return chosen.rounds() == 1 ? why + " More rounds would not help." : why;
    }
    String objection =
        lightest.cost(roundCost) < chosen.cost(roundCost)
            ? format(
                "it would store %,.0f intermediate tuples; set roundCost to allow that",
                proposal(lightest.strategy()).materialized())
            : format(
                "it takes %d rounds, and each extra one counts as %,d tuples",
                lightest.rounds(), roundCost);
    return format(
        "%s %s would lower that to %,.0f, but %s.",
        why, lightest.strategy(), lightest.predictedLoad(), objection);
  }

  private static String format(String pattern, Object... arguments) {
    return String.format(Locale.ROOT, pattern, arguments);
  }
}
