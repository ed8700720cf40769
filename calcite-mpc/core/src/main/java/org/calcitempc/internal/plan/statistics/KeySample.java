package org.calcitempc.internal.plan.statistics;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.calcitempc.internal.plan.routing.Buckets;
import org.calcitempc.internal.plan.routing.KeyClasses;
import org.calcitempc.internal.plan.routing.KeyColumns;
import org.calcitempc.internal.plan.routing.LongIndex;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.plan.routing.RoutingKey;
import org.calcitempc.internal.vector.Selection;

/**
 * Rows that each stand for the same number of a relation's rows. With weight 1 they are the whole
 * relation, and its statistics are exact.
 */
public final class KeySample implements Statistics {
  /** A key seen fewer times than this in a true sample says little about its degree. */
  private static final int MIN_SIGHTINGS = 3;

  private static final int MIN_HALVED = 64;
  private static final int FEW = 16;

  private final KeyColumns keys;
  private final double weight;
  private final Map<RoutingKey, RowIndex> indexes = new HashMap<>();

  public KeySample(KeyColumns keys, double weight) {
    this.keys = keys;
    this.weight = weight;
  }

  public KeyColumns keys() {
    return keys;
  }

  double weight() {
    return weight;
  }

  public boolean isWhole() {
    return weight <= 1;
  }

  @Override
  public long size() {
    return Math.round(keys.size() * weight);
  }

  @Override
  public List<FrequentKeys> degrees(List<RoutingKey> routingKeys, long minDegree) {
    KeySample half = half(0);
    return routingKeys.stream().map(key -> half.degrees(key, minDegree)).toList();
  }

  private FrequentKeys degrees(RoutingKey key, long minDegree) {
    LongIndex distinct = new LongIndex();
    int[] column = keys.of(key);
    int[] sightings = new int[keys.size()];
    // Small keys are their own numbers, which is several times faster than hashing them.
    int range = keys.denseRange(key);
    boolean small = range > 0 && range <= sightings.length;
    for (int row = 0; row < sightings.length; row++) {
      sightings[small ? column[row] : distinct.add(column[row])]++;
    }
    long least = Math.max(isWhole() ? 1 : MIN_SIGHTINGS, (long) Math.ceil(minDegree / weight));
    FrequentKeys seen = FrequentKeys.of(sightings, least);
    return new FrequentKeys(
        small
            ? seen.keys()
            : Arrays.stream(seen.keys()).map(i -> (int) distinct.value(i)).toArray(),
        Arrays.stream(seen.degrees()).map(degree -> Math.round(degree * weight)).toArray(),
        1 + (seen.otherDegree() - 1) * weight);
  }

  @Override
  public ClassCounts classCounts(List<KeyClasses> classes) {
    KeySample half = half(1);
    return ClassCounts.of(half.keys, classes, half.weight);
  }

  /**
   * Degrees and class counts come from different rows. Otherwise the keys that a sample happens to
   * underrate would form a class, and that class would get too few servers.
   */
  private KeySample half(int which) {
    if (isWhole() || keys.size() < MIN_HALVED) {
      return this;
    }
    int[] rows =
        IntStream.range(0, keys.size()).filter(row -> (LongIndex.mix(row) & 1) == which).toArray();
    return select(rows, weight * keys.size() / rows.length);
  }

  @Override
  public boolean hasDuplicates(RoutingKey key) {
    if (ascends(key)) {
      return false;
    }
    int[] groups = groups(key);
    BitSet seen = new BitSet();
    for (int group : groups) {
      if (seen.get(group)) {
        return true;
      }
      seen.set(group);
    }
    return false;
  }

  /** Returns whether the rows strictly ascend by two variables, as the edges of most files do. */
  private boolean ascends(RoutingKey key) {
    int[] variables = key.variables().toArray();
    return variables.length == 2
        && (ascends(keys.column(variables[0]), keys.column(variables[1]))
            || ascends(keys.column(variables[1]), keys.column(variables[0])));
  }

  private boolean ascends(int[] major, int[] minor) {
    long last = Long.MIN_VALUE;
    for (int row = 0; row < keys.size(); row++) {
      long pair = ((long) major[row] << Integer.SIZE) + minor[row];
      if (pair <= last) {
        return false;
      }
      last = pair;
    }
    return true;
  }

  /** Returns for each row a small number, which is equal where the rows agree on a key. */
  public int[] groups(RoutingKey key) {
    return index(key).groupOfRow();
  }

  @Override
  public KeySample sample() {
    return this;
  }

  private boolean isDense(RoutingKey key) {
    return key.variables().length() == 1 && keys.denseRange(key) > 0;
  }

  RowIndex index(RoutingKey key) {
    return indexes.computeIfAbsent(
        key,
        unused ->
            isDense(key)
                ? new RowIndex(
                    keys.of(key).length == keys.size()
                        ? keys.of(key)
                        : Arrays.copyOf(keys.of(key), keys.size()),
                    keys.denseRange(key))
                : new RowIndex(keys.fingerprints(key)));
  }

  /** Returns a sample of at most {@code limit} of these rows. */
  public KeySample thin(int limit) {
    if (keys.size() <= limit) {
      return this;
    }
    int[] rows = Arrays.stream(picks(keys.size(), limit)).mapToInt(row -> (int) row).toArray();
    return select(rows, weight * keys.size() / limit);
  }

  /** Returns the same rows, standing for a part of what they stood for. */
  public KeySample scale(double selectivity) {
    return selectivity == 1 ? this : new KeySample(keys, weight * selectivity);
  }

  /** Returns the rows that some routes send, with those that are equal within a bucket as one. */
  public KeySample distinctWithin(List<Router> routers) {
    int[] groups = groups(keys.variables());
    int[] lastBucket = new int[index(keys.variables()).groups()];
    IntStream.Builder rows = IntStream.builder();
    int number = 0;
    for (Router router : routers) {
      Buckets buckets = router.route(keys);
      for (int bucket = 0; bucket < buckets.count(); bucket++) {
        number++;
        for (int place = buckets.from(bucket); place < buckets.to(bucket); place++) {
          int row = buckets.row(place);
          if (lastBucket[groups[row]] != number) {
            lastBucket[groups[row]] = number;
            rows.add(row);
          }
        }
      }
    }
    return select(rows.build().toArray(), weight);
  }

  /** Returns the rows that have a partner in a whole relation. */
  public KeySample semijoin(KeySample other) {
    int[] groups = partners(other);
    int signs = 0;
    for (int group : groups) {
      signs |= group;
    }
    return signs >= 0
        ? this
        : select(IntStream.range(0, groups.length).filter(r -> groups[r] >= 0).toArray(), weight);
  }

  /** Returns the rows that have no partner in the other's. */
  public KeySample antijoin(KeySample other) {
    int[] groups = partners(other);
    return select(IntStream.range(0, groups.length).filter(r -> groups[r] < 0).toArray(), weight);
  }

  /** Returns a sample of the left join, in which each part has at most {@code limit} rows. */
  public KeySample leftJoin(Statistics optional, int limit) {
    KeySample other = optional.sample();
    RoutingKey all = keys.variables().union(other.keys.variables());
    KeySample joined = join(other, all, limit);
    KeySample alone = antijoin(other);
    // A row may have a partner that a mere sample lacks.
    long padded = other.isWhole() ? alone.size() : Math.min(alone.size(), size() - joined.size());
    if (padded <= 0) {
      return joined;
    }
    double common =
        Math.max(joined.size() == 0 ? 1 : joined.weight, (double) padded / alone.keys.size());
    KeyColumns first = joined.thin((int) Math.round(joined.size() / common)).keys;
    KeyColumns second = alone.thin((int) Math.round(padded / common)).keys;
    Map<Integer, int[]> columns = new HashMap<>();
    for (int variable : all.variables().toArray()) {
      int[] column = Arrays.copyOf(first.column(variable), first.size() + second.size());
      if (second.variables().variables().contains(variable)) {
        System.arraycopy(second.column(variable), 0, column, first.size(), second.size());
      } else {
        Arrays.fill(column, first.size(), column.length, optional.nullKey(variable));
      }
      columns.put(variable, column);
    }
    return new KeySample(new KeyColumns(first.size() + second.size(), columns), common);
  }

  /** Estimates the size of the join. */
  public double joinSize(KeySample whole) {
    KeySample other = whole.near(this);
    RowIndex index = other.index(shared(other));
    return Arrays.stream(partners(other)).mapToLong(index::size).sum() * weight * other.weight;
  }

  /** Returns a sample of the join, of at most {@code limit} rows and only the wanted variables. */
  public KeySample join(KeySample whole, RoutingKey wanted, int limit) {
    KeySample other = whole.near(this);
    RowIndex index = other.index(shared(other));
    int[] groups = partners(other);
    long pairs = Arrays.stream(groups).mapToLong(index::size).sum();
    long[] picks = picks(pairs, (int) Math.min(pairs, limit));
    int[] left = new int[picks.length];
    int[] right = new int[picks.length];
    int row = 0;
    long before = 0;
    for (int i = 0; i < picks.length; i++) {
      while (picks[i] >= before + index.size(groups[row])) {
        before += index.size(groups[row++]);
      }
      left[i] = row;
      right[i] = index.row(groups[row], (int) (picks[i] - before));
    }
    Map<Integer, int[]> columns = other.gather(right, wanted);
    columns.putAll(gather(left, wanted));
    double thinning = pairs == 0 ? 1 : (double) pairs / picks.length;
    return new KeySample(new KeyColumns(picks.length, columns), weight * other.weight * thinning);
  }

  /**
   * Leaves out rows that plainly join none of a few others, which spares hashing their composite
   * keys.
   */
  private KeySample near(KeySample few) {
    RoutingKey shared = shared(few);
    if (shared.variables().length() < 2
        || few.keys.size() > keys.size() / FEW
        || indexes.containsKey(shared)) {
      return this;
    }
    Selection rows = Selection.all(keys.size());
    for (int variable : shared.variables().toArray()) {
      boolean[] wanted = new boolean[keys.denseRange(RoutingKey.of(variable))];
      if (wanted.length > 0) {
        Arrays.stream(few.keys.column(variable), 0, few.keys.size())
            .filter(key -> key >= 0 && key < wanted.length)
            .forEach(key -> wanted[key] = true);
        rows = keep(rows, keys.column(variable), wanted);
      }
    }
    return rows.size() == keys.size() ? this : select(rows.toArray(), weight);
  }

  private static Selection keep(Selection rows, int[] column, boolean[] wanted) {
    int[] kept = new int[rows.size()];
    int count = 0;
    for (int i = 0; i < kept.length; i++) {
      kept[count] = rows.row(i);
      count += wanted[column[kept[count]]] ? 1 : 0;
    }
    return rows.keep(kept, count);
  }

  public RoutingKey shared(KeySample other) {
    return keys.variables().intersect(other.keys.variables());
  }

  /** Returns each row's group in the other's index on their shared variables, or -1. */
  int[] partners(KeySample other) {
    RoutingKey shared = shared(other);
    RowIndex index = other.index(shared);
    if (other.isDense(shared)) {
      return index.find(keys.of(shared), keys.size());
    }
    long[] fingerprints = keys.fingerprints(shared);
    int[] groups = new int[fingerprints.length];
    for (int row = 0; row < groups.length; row++) {
      groups[row] = index.find(fingerprints[row]);
    }
    return groups;
  }

  KeySample select(int[] rows, double newWeight) {
    return new KeySample(new KeyColumns(rows.length, gather(rows, keys.variables())), newWeight);
  }

  private Map<Integer, int[]> gather(int[] rows, RoutingKey wanted) {
    Map<Integer, int[]> columns = new HashMap<>();
    for (int variable : keys.variables().intersect(wanted).variables().toArray()) {
      int[] column = keys.column(variable);
      int[] gathered = new int[rows.length];
      for (int i = 0; i < rows.length; i++) {
        gathered[i] = column[rows[i]];
      }
      columns.put(variable, gathered);
    }
    return columns;
  }

  /** Picks one number at random from each of {@code count} equal stretches below {@code end}. */
  static long[] picks(long end, int count) {
    SplittableRandom random = new SplittableRandom(end);
    double stretch = (double) end / count;
    long[] picks = new long[count];
    for (int i = 0; i < count; i++) {
      picks[i] = end == count ? i : Math.min(end - 1, (long) ((i + random.nextDouble()) * stretch));
    }
    return picks;
  }
}
