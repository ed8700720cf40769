package org.calcitempc.internal.join;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.calcitempc.internal.join.algebra.RankingTree;
import org.calcitempc.internal.join.encode.Check;
import org.calcitempc.internal.join.probe.KeyIndexes;
import org.calcitempc.internal.join.probe.ProbeOrder;
import org.calcitempc.internal.join.probe.Stage;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.relation.Relation;
import org.calcitempc.internal.join.search.JoinOrder;

/**
 * How the cells of one shape are joined: what makes the bindings, and the stages they then pass.
 * Scanning one fragment and probing the others sorts nothing, and is chosen unless it would make
 * far more partial results than there are input rows. Then the required fragments become tries, and
 * a search of those is worst-case optimal and lists no more than it must.
 */
record Pipeline(Driver driver, List<Stage> stages) {
  /** About how many partial results cost as much as putting a row into a trie. */
  private static final int TRIE_COST = 16;

  /** The same for bare edges, against partial results that must be hashed to close a cycle. */
  private static final int EDGE_TRIE_COST = 4;

  private static final int HASHED_ROW_BYTES = 128;

  /** What makes the bindings. */
  sealed interface Driver {
    /** Returns a key of the groups whose equal codes come out together, or -1. */
    int cluster();
  }

  /**
   * A scan of the fragment at a position in the cell.
   *
   * @param effort about how many partial results each of its rows leads to
   */
  record Scanned(int fragment, int[] variables, double effort, int cluster) implements Driver {}

  /**
   * A search of the required fragments.
   *
   * @param tested the positions of the semi and negated fragments that it tests on its way
   */
  record Searched(JoinOrder order, List<Integer> tested, int cluster) implements Driver {}

  /**
   * Chooses a pipeline.
   *
   * @param clusters the variables by which it is worth clustering the bindings
   */
  static Pipeline of(Cell sample, Demand demand, BitSet clusters, KeyIndexes indexes) {
    Cell required = sample.required();
    if (!required.fragments().isEmpty() && !prefersTries(required, demand, indexes.catalog())) {
      ProbeOrder order = order(sample, demand, indexes);
      long input = required.fragments().stream().mapToLong(f -> f.relation().size()).sum();
      int trieCost = !order.isTreeLike() && areEdges(required) ? EDGE_TRIE_COST : TRIE_COST;
      if (order.work() <= (double) trieCost * input
          || (order.isTreeLike() && clusters.isEmpty() && mustList(required, demand))) {
        return scan(sample, demand, order.order(), order.workWithOptionals());
      }
    }
    return new SearchPlanner(sample, demand, indexes.catalog()).plan(clusters);
  }

  /** Returns a scan of the first fragment that looks it up in the others, smallest first. */
  static Pipeline scan(Cell sample, Demand demand) {
    List<Fragment> fragments = sample.fragments();
    List<Integer> order =
        IntStream.range(0, fragments.size())
            .filter(i -> fragments.get(i).relation().isRequired())
            .boxed()
            .sorted(Comparator.comparingInt(i -> i == 0 ? -1 : fragments.get(i).size()))
            .toList();
    return scan(sample, demand, order, 0);
  }

  static ProbeOrder order(Cell sample, Demand demand, KeyIndexes indexes) {
    BitSet read = demand.read();
    demand.checks().forEach(check -> read.or(check.variables()));
    return indexes.order(sample, read);
  }

  private static Pipeline scan(Cell sample, Demand demand, List<Integer> order, double work) {
    Fragment scanned = sample.fragments().get(order.get(0));
    Stages stages = new Stages(sample, List.of(scanned), demand.checks());
    order.stream().skip(1).forEach(stages::match);
    BitSet read = demand.read();
    List<Stage> made = stages.finish(read);
    double effort = 1 + made.size() + work / Math.max(1, scanned.relation().size());
    return new Pipeline(new Scanned(order.get(0), read.stream().toArray(), effort, -1), made);
  }

  /** Returns this pipeline, clustered by one of some variables if it scans rows sorted by that. */
  Pipeline clustered(Cell cell, BitSet candidates) {
    if (!(driver instanceof Scanned scan)
        || !stages.stream().allMatch(stage -> stage.keepsOrder(cell))) {
      return this;
    }
    Fragment fragment = cell.fragments().get(scan.fragment());
    int cluster =
        fragment.variables().stream()
            .filter(x -> candidates.get(x) && fragment.isSorted(x))
            .findFirst()
            .orElse(-1);
    return new Pipeline(
        new Scanned(scan.fragment(), scan.variables(), scan.effort(), cluster), stages);
  }

  /**
   * Returns whether tries win without a closer look. Those of bare edges take one counting sort,
   * and are shared by the atoms of a self-join, so it is enough that two of them have many pairs.
   */
  static boolean prefersTries(Cell required, Demand demand, Catalog catalog) {
    List<Fragment> fragments = required.fragments();
    if (fragments.stream()
        .anyMatch(f -> f.keysOnly() || (demand.shipped() && !f.relation().hasPayload()))) {
      return true;
    }
    // Closing a cycle takes a hash table, which is several times the size of a trie.
    LongSummaryStatistics sizes =
        fragments.stream().mapToLong(f -> f.relation().size()).summaryStatistics();
    if (fragments.size() > 2
        && (sizes.getSum() - sizes.getMax()) * HASHED_ROW_BYTES
            > catalog.execution().memory().available()
        && RankingTree.of(required.shape()) == null) {
      return true;
    }
    // Atoms of one graph differ at most in whether a comparison has halved them.
    if (fragments.stream().map(f -> f.relation().size()).distinct().count() > 2
        || !areEdges(required)
        || !demand.checks().stream().allMatch(Check.Compares.class::isInstance)) {
      return false;
    }
    List<Relation> edges = fragments.stream().map(Fragment::relation).toList();
    if (edges.size() < 2 || edges.stream().noneMatch(edge -> edge.variables().length == 2)) {
      return false;
    }
    // Without a cycle, totals by key do as well as tries, and need no sorting.
    if (RankingTree.of(required.shape()) != null
        && edges.stream()
            .anyMatch(
                edge ->
                    edge.variables().length == 2
                        && IntStream.of(edge.variables()).noneMatch(Fragment.of(edge)::isSorted))) {
      return false;
    }
    Set<int[]> columns = new HashSet<>();
    edges.forEach(edge -> IntStream.of(edge.variables()).forEach(x -> columns.add(edge.codes(x))));
    double input = columns.stream().mapToLong(codes -> codes.length).sum() / 2.0;
    for (int i = 0; i < edges.size(); i++) {
      for (Relation other : edges.subList(0, i)) {
        for (int x : edges.get(i).variables()) {
          if (Arrays.binarySearch(other.variables(), x) >= 0
              && catalog
                      .degrees(x, other.codes(x))
                      .joinSize(catalog.degrees(x, edges.get(i).codes(x)))
                  > TRIE_COST / 2.0 * input) {
            return true;
          }
        }
      }
    }
    return false;
  }

  private static boolean areEdges(Cell required) {
    return required.fragments().stream()
        .noneMatch(f -> f.variables().size() > 2 || f.relation().hasPayload());
  }

  /** Returns whether the output needs every combination of rows, so that tries could spare none. */
  private static boolean mustList(Cell required, Demand demand) {
    BitSet listed = (BitSet) demand.listed().clone();
    demand.measures().stream()
        .map(measure -> measure.argument().variables())
        .filter(variables -> variables.cardinality() > 1)
        .forEach(listed::or);
    if (demand.checks().size() == 1) {
      listed.or(demand.checks().get(0).variables());
    }
    return demand.checks().stream().noneMatch(Check.Compares.class::isInstance)
        && required.fragments().stream()
            .allMatch(
                f ->
                    f.variables().stream()
                        .skip(f.relation().variables().length)
                        .anyMatch(listed::get));
  }

  /** Says what it does, for {@code explain}. */
  List<String> describe(Cell cell, IntFunction<String> nameOfAtom) {
    IntFunction<String> name = i -> nameOfAtom.apply(cell.fragments().get(i).relation().atom());
    List<String> lines = new ArrayList<>();
    if (driver instanceof Scanned scan) {
      lines.add("scan " + name.apply(scan.fragment()));
    } else if (driver instanceof Searched search) {
      lines.add("search tries of the required tables");
      if (search.order().narrowsRanges()) {
        lines.add("narrow sorted ranges by inequalities");
      }
      search.tested().forEach(i -> lines.add("test " + name.apply(i) + " within the search"));
    }
    if (driver.cluster() >= 0) {
      lines.add("hand groups on as they are completed");
    }
    for (Stage stage : stages) {
      if (stage instanceof Stage.Match match) {
        lines.add("look up " + name.apply(match.fragment()));
      }
    }
    return lines;
  }
}
