package org.calcitempc.internal.engine;

import com.google.common.base.Suppliers;
import com.google.common.primitives.Longs;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.calcitempc.internal.dataflow.LoadCounter;
import org.calcitempc.internal.join.PlainSize;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.relation.Relation;
import org.calcitempc.internal.plan.routing.KeyClasses;
import org.calcitempc.internal.plan.routing.KeyColumns;
import org.calcitempc.internal.plan.routing.LongIndex;
import org.calcitempc.internal.plan.routing.RoutingKey;
import org.calcitempc.internal.plan.statistics.ClassCounts;
import org.calcitempc.internal.plan.statistics.FrequentKeys;
import org.calcitempc.internal.plan.statistics.KeySample;
import org.calcitempc.internal.plan.statistics.Statistics;

/** A relation in memory as plans see it: its codes are the keys, and its statistics are exact. */
final class RelationStatistics implements Statistics {
  private final Relation relation;

  /** Listing the codes costs a pass, which a plan for one server never asks for. */
  private final Supplier<KeySample> whole = Suppliers.memoize(this::list);

  private final Map<RoutingKey, Boolean> duplicates = new HashMap<>();
  private final Supplier<RelationStatistics> merged = Suppliers.memoize(this::merge);

  private final Map<List<Object>, ClassCounts> classCounts = new HashMap<>();
  private final Map<Integer, long[]> merging = new HashMap<>();

  RelationStatistics(Relation relation) {
    this.relation = relation;
  }

  private KeySample list() {
    Map<Integer, int[]> columns = new HashMap<>();
    for (int variable : relation.variables()) {
      columns.put(variable, relation.codes(variable));
    }
    return new KeySample(KeyColumns.ofCodes(relation.size(), columns, relation::domainSize), 1);
  }

  Relation relation() {
    return relation;
  }

  KeyColumns keys() {
    return sample().keys();
  }

  /** Returns the relation with its equal rows merged. */
  RelationStatistics merged() {
    return merged.get();
  }

  private RelationStatistics merge() {
    return relation.hasPayload() || !hasDuplicates(keys().variables())
        ? this
        : new RelationStatistics(relation.collapse());
  }

  /**
   * Returns the rows that each server receives for the merge. Every server merges its even part of
   * the relation, and sends what is left to the server that the row hashes to.
   */
  private long[] mergeLoads(int servers) {
    return merging.computeIfAbsent(
        servers,
        unused -> {
          long[] loads = new long[servers];
          int[] groups = sample().groups(keys().variables());
          int[] lastSender = new int[Arrays.stream(groups).max().orElse(0) + 1];
          for (int sender = 1, row = 0; sender <= servers; sender++) {
            for (long end = (long) groups.length * sender / servers; row < end; row++) {
              if (lastSender[groups[row]] != sender) {
                lastSender[groups[row]] = sender;
                loads[Math.floorMod(LongIndex.mix(groups[row]), servers)]++;
              }
            }
          }
          return loads;
        });
  }

  @Override
  public long mergeLoad(int servers) {
    return Longs.max(mergeLoads(servers));
  }

  /**
   * Counts the rows that are sent to make {@link #merged}, which have about its rows' mean size.
   */
  void countMerge(LoadCounter counter, int servers, PlainSize size) {
    Relation rows = merged().relation();
    long width = size.of(Fragment.of(rows)) / rows.size();
    long[] loads = mergeLoads(servers);
    for (int server = 0; server < servers; server++) {
      counter.add(server, loads[server], loads[server] * width);
    }
  }

  @Override
  public long size() {
    return relation.size();
  }

  @Override
  public List<FrequentKeys> degrees(List<RoutingKey> routingKeys, long minDegree) {
    return routingKeys.stream().map(key -> degrees(key, minDegree)).toList();
  }

  private FrequentKeys degrees(RoutingKey key, long minDegree) {
    if (key.variables().length() == 1) {
      return FrequentKeys.of(relation.degrees(key.variables().get(0)), minDegree);
    }
    return hasDuplicates(key)
        ? sample().degrees(List.of(key), minDegree).get(0)
        : FrequentKeys.NONE;
  }

  @Override
  public ClassCounts classCounts(List<KeyClasses> classes) {
    if (classes.size() == 1 && classes.get(0).key().variables().length() == 1) {
      return ClassCounts.of(
          relation.degrees(classes.get(0).key().variables().get(0)), classes.get(0));
    }
    // The strategies mostly arrive at the same classes.
    return classCounts.computeIfAbsent(
        classes.stream().map(KeyClasses::contents).toList(),
        unused -> sample().classCounts(classes));
  }

  @Override
  public boolean hasDuplicates(RoutingKey key) {
    return duplicates.computeIfAbsent(
        key,
        unused ->
            key.variables().stream().allMatch(this::repeats)
                && (key.variables().length() == 1 || sample().hasDuplicates(key)));
  }

  private boolean repeats(int variable) {
    return Arrays.stream(relation.degrees(variable)).anyMatch(degree -> degree > 1);
  }

  @Override
  public int nullKey(int variable) {
    return relation.padding(variable);
  }

  @Override
  public KeySample sample() {
    return whole.get();
  }

  @Override
  public Optional<Statistics> collapsed() {
    return merged() == this ? Optional.empty() : Optional.of(merged());
  }
}
