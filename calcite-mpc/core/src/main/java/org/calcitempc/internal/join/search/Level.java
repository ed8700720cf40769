package org.calcitempc.internal.join.search;

import static org.calcitempc.internal.join.index.Intersection.UNBOUNDED;

import java.util.Arrays;
import java.util.List;
import org.calcitempc.internal.aggregate.Counts;
import org.calcitempc.internal.join.index.Cursor;
import org.calcitempc.internal.join.index.Intersection;
import org.calcitempc.internal.join.index.Lookahead;
import org.calcitempc.internal.join.index.Run;
import org.jspecify.annotations.Nullable;

/**
 * One variable of Generic Join, for one thread. Its values are the intersection of the lists that
 * the atoms offer it. Its count is the sum, over those values, of the product of the weights of the
 * atoms that end here and the counts of its children.
 */
final class Level {
  private final Search search;
  private final int[] binding;
  private final int variable;
  private final Cursor[] cursors;
  private final Intersection intersection;
  private final @Nullable Guard guard;
  private final Level[] counted;
  private final boolean counting;
  private final @Nullable Memo memo;

  /** For each measure, the counted child in whose subtree its variable is, if any. */
  private final @Nullable Level[] towards;

  private Cursor[] tracked = {};
  private Cursor[] weighted = {};
  private @Nullable Lookahead lookahead;

  /** Whether counting need not visit the values. */
  private boolean uniform;

  private int floor;
  private int ceiling = UNBOUNDED;

  Level(
      Search search,
      int variable,
      List<Cursor> cursors,
      @Nullable Guard guard,
      List<Level> counted,
      @Nullable Memo memo) {
    this.search = search;
    this.binding = search.binding();
    this.variable = variable;
    this.cursors = cursors.toArray(Cursor[]::new);
    this.intersection = new Intersection(cursors, search.domainSize(variable));
    this.guard = guard;
    this.counted = counted.toArray(Level[]::new);
    this.counting = search.goal().counting();
    this.memo = memo;
    this.towards = new Level[search.goal().measures().size()];
    for (Level child : counted) {
      for (int measure = 0; measure < towards.length; measure++) {
        towards[measure] = child.holds(measure) ? child : towards[measure];
      }
    }
  }

  int variable() {
    return variable;
  }

  /** Returns whether a measure's variable is this one, or is in a subtree that this one counts. */
  boolean holds(int measure) {
    return towards[measure] != null || search.goal().measures().get(measure).variable() == variable;
  }

  /** Must be called when the cursors are attached to another cell's tries. */
  void reset() {
    lookahead = Lookahead.of(cursors);
    tracked = those(true);
    weighted = those(false);
    boolean summed = weighted.length == 0 || (cursors.length == 1 && cursors[0].weighsRanges());
    uniform = counted.length == 0 && summed && (guard == null || !guard.mustList());
    intersection.invalidate();
    if (memo != null) {
      memo.forget();
    }
  }

  private Cursor[] those(boolean allTracked) {
    Cursor[] chosen = new Cursor[cursors.length];
    int size = 0;
    for (Cursor cursor : cursors) {
      if (allTracked ? cursor.isTracked() : cursor.isWeighted()) {
        chosen[size++] = cursor;
      }
    }
    return Arrays.copyOf(chosen, size);
  }

  /** Confines the level, which must have no memo, to a morsel's range of codes. */
  void confine(int low, int high) {
    floor = low;
    ceiling = high;
  }

  /** Returns whether every value that {@link #open} returns binds with weight 1. */
  boolean isPlain() {
    return counted.length + weighted.length == 0;
  }

  /** Returns the candidate values under the current binding, to be bound in ascending order. */
  Run open() {
    Run run =
        guard == null
            ? intersection.list(floor, ceiling)
            : guard.sift(
                intersection.list(Math.max(floor, guard.low()), Math.min(ceiling, guard.high())));
    for (Cursor cursor : tracked) {
      cursor.rewind();
    }
    if (lookahead != null) {
      lookahead.before(run);
    }
    return run;
  }

  /** Binds a value and returns its weight: how many results, if any, it stands for. */
  long bind(int value) {
    assign(value);
    return weigh(null);
  }

  /** Returns the number of results of this subtree under the current binding. */
  long count() {
    if (memo == null || (uniform && cursors.length == 1)) {
      return compute();
    }
    int slot = memo.slot();
    long count = memo.count(slot);
    if (count == Memo.UNKNOWN) {
      count = compute();
      memo.setCount(slot, count);
    }
    return count;
  }

  /** Returns whether listing this subtree found nothing before, under the same context. */
  boolean isKnownEmpty() {
    return memo != null && memo.count(memo.slot()) == 0;
  }

  void rememberEmpty() {
    if (memo != null) {
      memo.setCount(memo.slot(), 0);
    }
  }

  /** Adds a measure over the results of the bound value, each so many times. */
  void foldBound(int measure, Partial into, long times) {
    Level child = towards[measure];
    long weight = Counts.multiply(times, weigh(child));
    if (weight != 0 && child == null) {
      into.add(binding[variable], weight);
    } else if (weight != 0 && child != null) {
      child.fold(measure, into, weight);
    }
  }

  private void fold(int measure, Partial into, long times) {
    if (memo == null || (uniform && cursors.length == 1 && compute() <= 2)) {
      foldAll(measure, into, times);
      return;
    }
    int slot = memo.slot();
    Partial partial = memo.partial(slot, measure);
    if (partial == null) {
      partial = search.goal().measures().get(measure).start();
      foldAll(measure, partial, 1);
      memo.setPartial(slot, measure, partial);
    }
    into.merge(partial, times);
  }

  private void foldAll(int measure, Partial into, long times) {
    Run run = open();
    int[] values = run.values();
    for (int i = run.from(), to = run.to(); i < to; i++) {
      assign(values[i]);
      foldBound(measure, into, times);
    }
  }

  private long compute() {
    if (!uniform) {
      return sum();
    }
    return guard == null
        ? intersection.count(floor, ceiling)
        : guard.count(intersection, Math.max(floor, guard.low()), Math.min(ceiling, guard.high()));
  }

  private long sum() {
    Run run = open();
    if (isPlain()) {
      search.poll();
      return run.size();
    }
    int[] values = run.values();
    long total = 0;
    for (int i = run.from(), to = run.to(); i < to && (counting || total == 0); i++) {
      total = Counts.add(total, bind(values[i]));
    }
    return total;
  }

  private void assign(int value) {
    search.poll();
    binding[variable] = value;

    for (Cursor cursor : tracked) {
      cursor.seek(value);
    }
  }

  private long weigh(@Nullable Level except) {
    long weight = 1;
    for (Cursor cursor : weighted) {
      weight = Counts.multiply(weight, cursor.weight());
    }
    for (int i = 0; i < counted.length && weight != 0; i++) {
      if (counted[i] != except) {
        weight = Counts.multiply(weight, counted[i].count());
      }
    }
    return weight;
  }
}
