package org.calcitempc.internal.join;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.calcitempc.internal.join.encode.Check;
import org.calcitempc.internal.join.probe.Stage;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.relation.Relation;

/** Lays out the stages of a pipeline, with each check as early as it may be. */
final class Stages {
  private final Cell cell;
  private final BitSet bound = new BitSet();
  private final BitSet skipped = new BitSet();
  private final List<Check> waiting;

  /**
   * Each stage, once it is known what is read after it. Making it turns that into what is before.
   */
  private final List<Function<BitSet, Stage>> stages = new ArrayList<>();

  /** Starts with the variables of the given fragments bound. */
  Stages(Cell cell, List<Fragment> first, List<Check> checks) {
    this.cell = cell;
    waiting = new ArrayList<>(checks);
    first.forEach(fragment -> fragment.variables().forEach(bound::set));
    sift(false);
  }

  /** Leaves out a fragment that is not required, as the driver deals with it. */
  void skip(int position) {
    skipped.set(position);
  }

  /** Adds the match of the fragment at a position in the cell. */
  void match(int position) {
    Fragment fragment = cell.fragments().get(position);
    BitSet own = new BitSet();
    fragment.variables().forEach(own::set);
    int[] keys = own.stream().filter(bound::get).toArray();
    own.andNot(bound);
    boolean binds = fragment.relation().binds();
    stages.add(
        read -> {
          // A later atom may use the private variable of one that binds nothing for its own.
          BitSet wanted = binds ? (BitSet) read.clone() : new BitSet();
          for (Check condition : fragment.relation().conditions()) {
            wanted.or(condition.variables());
            read.or(condition.variables());
          }
          read.andNot(own);
          int[] kept = read.stream().toArray();
          IntStream.of(keys).forEach(read::set);
          return new Stage.Match(position, keys, own.stream().filter(wanted::get).toArray(), kept);
        });
    if (binds) {
      bound.or(own);
    }
    sift(false);
  }

  /**
   * Adds the atoms that are not required and the checks that may fail, and returns all stages.
   *
   * @param read what is read after them; it is changed to what they and the rest read
   */
  List<Stage> finish(BitSet read) {
    IntStream.range(0, cell.fragments().size())
        .filter(i -> !skipped.get(i) && !cell.fragments().get(i).relation().isRequired())
        .boxed()
        .sorted(
            Comparator.comparing(i -> cell.fragments().get(i).relation(), Relation.MATCHING_ORDER))
        .forEach(this::match);
    sift(true);
    Stage[] made = new Stage[stages.size()];
    for (int i = made.length - 1; i >= 0; i--) {
      made[i] = stages.get(i).apply(read);
    }
    return List.of(made);
  }

  private void sift(boolean last) {
    for (Iterator<Check> checks = waiting.iterator(); checks.hasNext(); ) {
      Check check = checks.next();
      if (last || (!check.mayFail() && check.variables().stream().allMatch(bound::get))) {
        checks.remove();
        stages.add(
            read -> {
              int[] kept = read.stream().toArray();
              read.or(check.variables());
              return new Stage.Sift(check, kept);
            });
      }
    }
  }
}
