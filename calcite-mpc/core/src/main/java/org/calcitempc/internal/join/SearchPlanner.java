package org.calcitempc.internal.join;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.calcitempc.internal.join.encode.Check;
import org.calcitempc.internal.join.probe.Stage;
import org.calcitempc.internal.join.relation.Bindings;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.search.Goal;
import org.calcitempc.internal.join.search.JoinOrder;
import org.calcitempc.internal.join.search.Measure;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.Comparison;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/** Divides what a join must do between a search of tries and the stages after it. */
final class SearchPlanner {
  private final Cell cell;
  private final Cell required;
  private final Demand demand;
  private final Catalog catalog;
  private final BitSet bound = new BitSet();

  SearchPlanner(Cell cell, Demand demand, Catalog catalog) {
    this.cell = cell;
    this.demand = demand;
    this.catalog = catalog;
    required = cell.required();
    required.shape().forEach(variables -> variables.forEach(bound::set));
  }

  Pipeline plan(BitSet clusters) {
    return plan(clusters, (goal, usable) -> JoinOrder.of(catalog, goal, usable, required));
  }

  /** Takes a way to order the variables, given the goal and the clusters that could be used. */
  Pipeline plan(BitSet clusters, BiFunction<Goal, BitSet, JoinOrder> orders) {
    List<Comparison> comparisons = new ArrayList<>();
    List<Check> inside = new ArrayList<>();
    List<Check> after = new ArrayList<>();
    for (Check check : demand.checks()) {
      if (check.mayFail() || !check.variables().stream().allMatch(bound::get)) {
        after.add(check);
      } else if (check instanceof Check.Compares compares) {
        comparisons.add(compares.comparison());
      } else {
        (prunes(check) ? inside : after).add(check);
      }
    }
    List<Integer> tested =
        IntStream.range(0, cell.fragments().size()).filter(this::isTestable).boxed().toList();
    Stages stages = new Stages(cell, required.fragments(), after);
    tested.forEach(stages::skip);
    boolean last =
        after.isEmpty() && required.fragments().size() + tested.size() == cell.fragments().size();
    BitSet head = (BitSet) demand.listed().clone();
    List<Measure> measures = new ArrayList<>();
    for (int i = 0; i < demand.measures().size(); i++) {
      Measure measure = last ? fold(i) : null;
      if (measure == null) {
        head.or(demand.measures().get(i).argument().variables());
      } else {
        measures.add(measure);
      }
    }
    measures.removeIf(measure -> head.get(measure.variable()));
    List<Stage> made = stages.finish(head);
    List<Goal.Presence> presences = tested.stream().map(this::presence).toList();
    Goal goal =
        new Goal(
            head.stream().toArray(), measures, demand.counting(), comparisons, presences, inside);
    BitSet usable =
        made.stream().allMatch(stage -> stage.keepsOrder(cell)) ? clusters : new BitSet();
    JoinOrder order = orders.apply(goal, usable);
    return new Pipeline(new Pipeline.Searched(order, tested, order.cluster()), made);
  }

  /** Returns whether a fragment only says yes or no to variables that the search binds. */
  private boolean isTestable(int position) {
    Fragment fragment = cell.fragments().get(position);
    BitSet own = new BitSet();
    fragment.variables().stream().filter(x -> !bound.get(x)).forEach(own::set);
    return !fragment.relation().binds()
        && fragment.relation().conditions().isEmpty()
        && own.cardinality() < fragment.variables().size()
        && cell.fragments().stream()
            .noneMatch(
                other -> other.relation().binds() && other.variables().stream().anyMatch(own::get));
  }

  private Goal.Presence presence(int position) {
    Fragment fragment = cell.fragments().get(position);
    return new Goal.Presence(
        fragment.variables().stream().filter(bound::get).toList(),
        fragment.relation().role() == Atom.Role.SEMI);
  }

  /**
   * Returns whether a search gains by testing a condition on its way, a short list at a time. If it
   * would be the last thing that the search lists, whole vectors are tested faster afterwards.
   */
  private boolean prunes(Check check) {
    BitSet variables = check.variables();
    boolean everywhere =
        required.shape().stream().allMatch(atom -> atom.stream().anyMatch(variables::get));
    boolean alone =
        demand.listed().isEmpty()
            && demand.measures().isEmpty()
            && demand.checks().stream().filter(Check.Holds.class::isInstance).count() == 1;
    return !variables.isEmpty() && !everywhere && !alone;
  }

  /** Returns a measure for the search to fold, or null if its variables must be listed. */
  private @Nullable Measure fold(int number) {
    Demand.Aggregate aggregate = demand.measures().get(number);
    BitSet variables = aggregate.argument().variables();
    int variable = variables.nextSetBit(0);
    if (variables.cardinality() != 1 || demand.listed().get(variable)) {
      return null;
    }
    int size = catalog.domainSize(variable);
    catalog.execution().memory().reserve(8L * size);
    int[][] codes = Bindings.unread(catalog.variableCount());
    codes[variable] = Selection.all(size).toArray();
    try {
      return new Measure(
          number, aggregate.function(), variable, aggregate.argument().read(codes, size));
    } catch (RuntimeException e) {
      // The row may join nothing. If it does join, listing it fails in the same way.
      return null;
    }
  }
}
