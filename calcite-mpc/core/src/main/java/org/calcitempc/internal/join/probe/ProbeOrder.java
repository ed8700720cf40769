package org.calcitempc.internal.join.probe;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.calcitempc.internal.join.index.Degrees;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.relation.Relation;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Selection;

/**
 * The order in which to look a scan of the largest fragment up in the others, and how many partial
 * results that makes. Keys that match at most once cost nothing to judge. Once one repeats, the
 * partial results of each row are counted through the joins, so that no hub goes unseen.
 */
public final class ProbeOrder {
  private static final int HUB = 32;
  private static final int THINNING = 16;
  private static final int SAMPLE_SIZE = 256;

  private final Catalog catalog;
  private final KeyIndexes indexes;
  private final List<Fragment> fragments;
  private final BitSet read;
  private final List<Integer> order = new ArrayList<>();

  /** For each bound variable, the fragment that bound it. */
  private final Map<Integer, Integer> binder = new HashMap<>();

  /** For a fragment, in proportion, how many partial results each row is in; absent if alike. */
  private final Map<Integer, float[]> masses = new HashMap<>();

  private double rows;
  private final List<Integer> required;
  private final double work;
  private final double workWithOptionals;
  private boolean listsAll = true;

  /**
   * Orders the required fragments of a cell, as judged by their whole relations.
   *
   * @param read the variables that anything but the fragments reads
   */
  ProbeOrder(Cell cell, BitSet read, KeyIndexes indexes) {
    this.catalog = indexes.catalog();
    this.indexes = indexes;
    this.read = (BitSet) read.clone();
    fragments = cell.fragments().stream().map(f -> Fragment.of(f.relation())).toList();
    fragments.forEach(f -> f.relation().conditions().forEach(c -> this.read.or(c.variables())));
    List<Integer> left = new ArrayList<>(having(Atom.Role.REQUIRED));
    Integer largest =
        Collections.max(
            left,
            Comparator.<Integer>comparingInt(i -> cell.fragments().get(i).size())
                .thenComparingInt(i -> fragments.get(i).variables().size()));
    rows = fragments.get(largest).size();
    countDegrees(largest);
    double total = rows;
    for (Integer next = largest; ; ) {
      place(next);
      left.remove(next);
      if (left.isEmpty()) {
        break;
      }
      next = Collections.min(left, Comparator.comparingDouble(this::promise));
      int[] keys = keys(next);
      listsAll &= keys.length <= 1 || (!gives(next) && rows <= fragments.get(largest).size());
      rows *= gives(next) ? fanOut(next, keys) : 1;
      total += rows;
    }
    work = total;
    required = List.copyOf(order);
    for (int next : having(Atom.Role.OPTIONAL)) {
      rows *= gives(next) ? Math.max(1, fanOut(next, keys(next))) : 1;
      total += rows;
      place(next);
    }
    workWithOptionals = total;
  }

  private List<Integer> having(Atom.Role role) {
    return IntStream.range(0, fragments.size())
        .filter(i -> fragments.get(i).relation().role() == role)
        .boxed()
        .sorted(Comparator.comparing(i -> fragments.get(i).relation(), Relation.MATCHING_ORDER))
        .toList();
  }

  /** Returns the positions of the required fragments, the scanned one first. */
  public List<Integer> order() {
    return required;
  }

  /** Returns about how many partial results the required fragments make, at all stages together. */
  public double work() {
    return work;
  }

  public double workWithOptionals() {
    return workWithOptionals;
  }

  /** Returns whether no cycle is closed late, so that partial results tend to become results. */
  public boolean isTreeLike() {
    return listsAll;
  }

  private void place(int fragment) {
    order.add(fragment);
    fragments.get(fragment).variables().forEach(x -> binder.putIfAbsent(x, fragment));
  }

  private int[] keys(int fragment) {
    return fragments.get(fragment).variables().stream()
        .filter(binder::containsKey)
        .mapToInt(x -> x)
        .toArray();
  }

  /** Returns whether a fragment has a variable to give, so that its rows must be listed. */
  private boolean gives(int fragment) {
    for (int x : fragments.get(fragment).variables()) {
      boolean wanted = read.get(x);
      for (int other = 0; other < fragments.size() && !wanted; other++) {
        wanted = other != fragment && fragments.get(other).variables().contains(x);
      }
      if (wanted && !binder.containsKey(x)) {
        return true;
      }
    }
    return false;
  }

  /** Returns a rough fan-out, by which the next fragment is chosen. */
  private double promise(int fragment) {
    int[] keys = keys(fragment);
    double size = fragments.get(fragment).size();
    if (keys.length == 0) {
      return size <= 1 ? 0 : size * Integer.MAX_VALUE;
    }
    if (!gives(fragment)) {
      return 0;
    }
    double degree = size;
    for (int x : keys) {
      degree /= Math.max(1, degrees(fragment, x).distinct());
    }
    return Math.max(1, degree);
  }

  private Degrees degrees(int fragment, int x) {
    return catalog.degrees(x, fragments.get(fragment).relation().codes(x));
  }

  private double fanOut(int fragment, int[] keys) {
    int size = fragments.get(fragment).size();
    if (keys.length == 0) {
      return size;
    }
    if (keys.length > 1) {
      return indexes.of(fragments.get(fragment), keys, (long) rows).meanDegree();
    }
    int x = keys[0];
    int from = requireNonNull(binder.get(x));
    Degrees degrees = degrees(fragment, x);
    boolean unique = degrees.distinct() == size;
    boolean leadsOn =
        IntStream.range(0, fragments.size())
            .anyMatch(
                i -> i != fragment && !order.contains(i) && fragments.get(i).relation().binds());
    if (unique && !(leadsOn && repeatsBeyond(fragment))) {
      return 1;
    }
    int[] perCode = degrees.perCode();
    if (masses.isEmpty()
        && !(unique && rows > size)
        && Arrays.stream(perCode).allMatch(degree -> degree <= HUB)) {
      return meanDegree(fragments.get(from).relation(), x, perCode);
    }
    Relation source = fragments.get(from).relation();
    boolean thinned = from == order.get(0) && source.size() > THINNING * THINNING * SAMPLE_SIZE;
    int[] codes = thinned ? source.codes(x, thin(source.size())) : source.codes(x);
    float[] mass = masses.computeIfAbsent(from, unused -> ones(codes.length));
    float[] inflow = new float[perCode.length];
    double before = 0;
    double after = 0;
    for (int row = 0; row < codes.length; row++) {
      before += mass[row];
      inflow[codes[row]] += mass[row];
      mass[row] *= perCode[codes[row]];
      after += mass[row];
    }
    if (leadsOn) {
      int[] own = fragments.get(fragment).relation().codes(x);
      float[] reached = new float[size];
      for (int row = 0; row < size; row++) {
        // A key that the thinned rows lack may still be reached.
        reached[row] = inflow[own[row]] + (thinned ? 1f / THINNING : 0);
      }
      masses.put(fragment, reached);
    }
    return Double.isFinite(after) ? after / Math.max(1, before) : Double.POSITIVE_INFINITY;
  }

  /** Returns one of each few rows of a long scan, the same ones each time. */
  private static Selection thin(int size) {
    int[] rows = new int[size / THINNING];
    SplittableRandom random = new SplittableRandom(size);
    Arrays.setAll(rows, i -> i * THINNING + random.nextInt(THINNING));
    return Selection.of(rows);
  }

  /** Counts, on all threads, the degrees that the choice of an order is sure to ask for. */
  private void countDegrees(int scanned) {
    List<Runnable> tasks = new ArrayList<>();
    long total = 0;
    for (int i = 0; i < fragments.size(); i++) {
      Relation relation = fragments.get(i).relation();
      int[] shared =
          IntStream.of(relation.variables())
              .filter(fragments.get(scanned).variables()::contains)
              .toArray();
      if (i != scanned
          && relation.isRequired()
          && shared.length == 1
          && fragments.get(i).variables().size() > 1) {
        tasks.add(() -> relation.degrees(shared[0]));
        total += relation.size();
      }
    }
    Parallel.forEach(catalog.execution().forRows(total), tasks.size(), i -> tasks.get(i).run());
  }

  /** Without hubs, a sample of the rows will do. */
  private static double meanDegree(Relation relation, int x, int[] degrees) {
    if (relation.size() == 0) {
      return 0;
    }
    int[] sample = new SplittableRandom(x).ints(SAMPLE_SIZE, 0, relation.size()).toArray();
    return Arrays.stream(relation.codes(x, Selection.of(sample)))
        .map(code -> degrees[code])
        .average()
        .orElse(0);
  }

  /** Returns whether a variable that a fragment binds repeats in one that is yet to come. */
  private boolean repeatsBeyond(int fragment) {
    for (int x : fragments.get(fragment).variables()) {
      for (int other = 0; other < fragments.size() && !binder.containsKey(x); other++) {
        Fragment later = fragments.get(other);
        if (other != fragment
            && later.relation().binds()
            && later.variables().contains(x)
            && degrees(other, x).distinct() < later.size()) {
          return true;
        }
      }
    }
    return false;
  }

  private static float[] ones(int length) {
    float[] ones = new float[length];
    Arrays.fill(ones, 1);
    return ones;
  }
}
