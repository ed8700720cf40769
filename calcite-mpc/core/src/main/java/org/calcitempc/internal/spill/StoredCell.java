package org.calcitempc.internal.spill;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.calcitempc.internal.page.StoredRows;
import org.jspecify.annotations.Nullable;

/** A task with its inputs on disk: a cell of a plan, or a part of one that was too big. */
final class StoredCell {
  /** A part that keeps this much of what was cut is taken to be a single key. */
  private static final double LOPSIDED = 0.9;

  /** Only rows that are each about as large as the memory can resist so many cuts. */
  private static final int MOST_CUTS = 256;

  /** Nothing tells by how much there are too many groups. */
  private static final int PARTS_OF_GROUPS = 4;

  private final CellTask task;
  private final List<StoredRows> inputs;
  private final Consumer<StoredRows> receipts;
  private final @Nullable StoredCell parent;
  private final Set<Cut> exhausted;
  private final int depth;
  private final List<StoredRows> parts = new ArrayList<>();
  private final AtomicInteger unfinished = new AtomicInteger(1);

  StoredCell(CellTask task, List<StoredRows> inputs) {
    this(task, inputs, rows -> {});
  }

  /** Takes a listener that hears of each input of each smaller server, if this one is divided. */
  StoredCell(CellTask task, List<StoredRows> inputs, Consumer<StoredRows> receipts) {
    this(task, inputs, receipts, null, Set.of());
  }

  private StoredCell(
      CellTask task,
      List<StoredRows> inputs,
      Consumer<StoredRows> receipts,
      @Nullable StoredCell parent,
      Set<Cut> exhausted) {

    this.task = task;
    this.inputs = inputs;
    this.receipts = receipts;
    this.parent = parent;
    this.exhausted = exhausted;
    depth = parent == null ? 0 : parent.depth + 1;
  }

  CellTask task() {
    return task;
  }

  List<StoredRows> inputs() {
    return inputs;
  }

  boolean isEmpty() {
    return IntStream.range(0, inputs.size())
        .anyMatch(i -> task.isRequired(i) && inputs.get(i).rows() == 0);
  }

  /** Returns the memory that the task is expected to take. */
  long footprint() {
    return footprint(input -> true);
  }

  boolean isDivisible() {
    return depth < MOST_CUTS && inputs.stream().anyMatch(input -> input.rows() > 1);
  }

  /**
   * Returns smaller servers that do this one's work. Always cutting the most that one cut can reach
   * ends in the same shares as a plan would have had.
   *
   * @param tooManyGroups whether it was the result that did not fit, and not the inputs
   */
  List<StoredCell> divide(boolean tooManyGroups, Workspace space) {
    List<Cut> open =
        task.cuts().stream().filter(cut -> !exhausted.contains(cut) && reach(cut) > 0).toList();
    long room = space.allotment().serverBytes();
    long stuck =
        footprint(i -> !task.isRequired(i) && open.stream().noneMatch(cut -> cut.divides(i)));
    boolean isPair = inputs.size() == 2;
    boolean leftIsSmall = footprint(task::isRequired) <= room / DependentCuts.PARTS_OF_ROOM;
    boolean rightHasParts = footprint(i -> !task.isRequired(i) && inputs.get(i).rows() > 1) > 0;
    List<StoredCell> smaller;
    if (open.isEmpty() || (stuck > room / 2 && rightHasParts && (!isPair || leftIsSmall))) {
      DependentCuts cuts = new DependentCuts(task, inputs, space);
      smaller =
          (isPair ? cuts.byPartners() : List.of(cuts.peel())).stream().map(this::adopt).toList();
    } else {
      Comparator<Cut> order =
          Comparator.<Cut, Boolean>comparing(
                  one -> tooManyGroups && one instanceof Cut.ByKey key && key.dividesGroups())
              .thenComparingLong(this::reach);
      smaller = divide(Collections.max(open, order), tooManyGroups, space);
    }
    smaller.forEach(server -> server.inputs.forEach(receipts));
    smaller = smaller.stream().filter(server -> !server.isEmpty()).toList();
    unfinished.addAndGet(smaller.size());
    return smaller;
  }

  private StoredCell adopt(DependentCuts.Piece piece) {
    piece.inputs().stream().filter(rows -> !inputs.contains(rows)).forEach(parts::add);
    return new StoredCell(
        piece.task(), piece.inputs(), receipts, this, piece.task() == task ? exhausted : Set.of());
  }

  private List<StoredCell> divide(Cut cut, boolean tooManyGroups, Workspace space) {
    long reach = footprint(cut::divides);
    long excess = footprint() * 5 / 4 / space.allotment().serverBytes() + 1;
    long wanted = Math.min(excess, reach / Math.max(1, footprint() - reach));
    int count =
        (int)
            Math.min(
                space.allotment().fanOut(), Math.max(tooManyGroups ? PARTS_OF_GROUPS : 2, wanted));
    long seed = new SplittableRandom(depth).nextLong();
    List<List<StoredRows>> received = new ArrayList<>();
    IntStream.range(0, count).forEach(part -> received.add(new ArrayList<>(inputs)));
    for (int input = 0; input < inputs.size(); input++) {
      if (cut.divides(input)) {
        List<StoredRows> divided = cut.divide(input, inputs.get(input), count, seed, space);
        parts.addAll(divided);
        for (int part = 0; part < count; part++) {
          received.get(part).set(input, divided.get(part));
        }
      }
    }
    List<StoredCell> smaller = new ArrayList<>();
    for (List<StoredRows> rows : received) {
      StoredCell server = new StoredCell(task, rows, receipts, this, new HashSet<>(exhausted));
      if (cut instanceof Cut.ByKey && server.footprint(cut::divides) > LOPSIDED * reach) {
        server.exhausted.add(cut);
      }
      smaller.add(server);
    }
    return smaller;
  }

  /** Says that the server has run or was divided. Its parts are freed once all have run. */
  void finish() {
    if (unfinished.decrementAndGet() == 0) {
      parts.forEach(StoredRows::free);
      if (parent != null) {
        parent.finish();
      }
    }
  }

  private long reach(Cut cut) {
    return footprint(input -> cut.divides(input) && inputs.get(input).rows() > 1);
  }

  private long footprint(IntPredicate counted) {
    long bytes = 0;
    for (int input = 0; input < inputs.size(); input++) {
      bytes += counted.test(input) ? task.footprint(input, inputs.get(input)) : 0;
    }
    return bytes;
  }
}
