package org.calcitempc.sqltests.differential;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Predicate;

/**
 * Seeded choices that can be made smaller. Each throw is named by its place in a tree of forks, so
 * changing one leaves the other branches alone, and 0 always stands for the simplest alternative.
 */
final class Dice {
  private final long path;
  private final Map<Long, Integer> forced;
  private final Map<Long, Integer> thrown;
  private int count;

  Dice(long seed) {
    this(seed, Map.of(), new LinkedHashMap<>());
  }

  private Dice(long path, Map<Long, Integer> forced, Map<Long, Integer> thrown) {
    this.path = path;
    this.forced = forced;
    this.thrown = thrown;
  }

  /** Returns dice with as many throws set to 0 as can be while {@code stillFails} holds. */
  static Dice shrink(long seed, Predicate<Dice> stillFails) {
    Dice best = new Dice(seed);
    boolean progress = stillFails.test(best);
    while (progress) {
      progress = false;
      for (long name : List.copyOf(best.thrown.keySet())) {
        int value = best.thrown.getOrDefault(name, 0);
        if (value > 0) {
          Map<Long, Integer> forced = new HashMap<>(best.forced);
          forced.put(name, 0);
          Dice trial = new Dice(seed, forced, new LinkedHashMap<>());
          if (stillFails.test(trial)) {
            best = trial;
            progress = true;
          }
        }
      }
    }
    return new Dice(seed, best.forced, new LinkedHashMap<>());
  }

  Dice fork() {
    return new Dice(next(), forced, thrown);
  }

  int below(int bound) {
    long name = next();
    return record(name, Math.floorMod(name, bound), bound);
  }

  boolean chance(int percent) {
    long name = next();
    return record(name, Math.floorMod(name, 100) < percent ? 1 : 0, 2) == 1;
  }

  /** Returns, this often, dice for an optional part. */
  Optional<Dice> maybe(int percent) {
    Dice fork = fork();
    return chance(percent) ? Optional.of(fork) : Optional.empty();
  }

  <T> T pick(List<T> alternatives) {
    return alternatives.get(below(alternatives.size()));
  }

  @SafeVarargs
  final <T> T oneOf(T... alternatives) {
    return alternatives[below(alternatives.length)];
  }

  private int record(long name, int natural, int bound) {
    int value = Math.min(forced.getOrDefault(name, natural), bound - 1);
    thrown.put(name, value);
    return value;
  }

  private long next() {
    return new SplittableRandom(path * 1_000_003 + count++).nextLong();
  }
}
