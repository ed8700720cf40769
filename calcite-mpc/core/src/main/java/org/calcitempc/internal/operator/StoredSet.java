package org.calcitempc.internal.operator;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.calcitempc.internal.aggregate.GroupTable;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;

/**
 * A set of rows on disk, as a B-tree by hash of which only the leaves are not in memory. It takes
 * the sorted rows of an {@link Overflow}, so a few rows read a few leaves, and many read each once.
 */
final class StoredSet {
  /** The size of block that a leaf about fills once it is packed. */
  static final int BLOCK_BYTES = 8 << 10;

  private static final int MOST_LEAF_BYTES = 2 * BLOCK_BYTES;

  private final SpillSpace space;

  /** Each leaf by the least hash that belongs in it. */
  private final NavigableMap<Integer, StoredRows> leaves = new TreeMap<>();

  StoredSet(SpillSpace space) {
    this.space = space;
  }

  /** Adds rows, and returns those that are new. */
  Batch add(Batch sorted) {
    List<Column.Kind> kinds = sorted.columns().stream().map(Column::kind).toList();
    leaves.computeIfAbsent(0, first -> StoredRows.empty(space.file(), kinds));
    List<Batch> fresh = new ArrayList<>();
    for (int from = 0, to; from < sorted.size(); from = to) {
      space.execution().cancellation().check();
      Map.Entry<Integer, StoredRows> leaf =
          requireNonNull(leaves.floorEntry(Overflow.hash(sorted, from)));
      Integer next = leaves.higherKey(leaf.getKey());
      to =
          KeyOrder.leading(sorted.size(), row -> next == null || Overflow.hash(sorted, row) < next);
      Batch known = leaf.getValue().load();
      Batch added = without(sorted.slice(from, to), known);
      if (added.size() > 0) {
        fresh.add(added);
        leaf.getValue().free();
        store(leaf.getKey(), Batch.concat(kinds, List.of(known, added)), kinds);
      }
    }
    return Overflow.rowsOf(Batch.concat(kinds, fresh));
  }

  /** Returns the first of each set of equal rows, unless it is known. */
  private static Batch without(Batch rows, Batch known) {
    GroupTable table = new GroupTable(rows.columns().size(), MemoryBudget.of(Long.MAX_VALUE));
    int[] groups = table.add(rows.columns(), rows.size());
    BitSet taken = new BitSet();
    IntStream.of(table.find(known.columns(), known.size()))
        .filter(group -> group >= 0)
        .forEach(taken::set);
    int[] kept = new int[rows.size()];
    int count = 0;
    for (int row = 0; row < groups.length; row++) {
      if (!taken.get(groups[row])) {
        taken.set(groups[row]);
        kept[count++] = row;
      }
    }
    return rows.select(Selection.of(kept, count));
  }

  /** Writes a leaf; if it is too large, as several that are half full. */
  private void store(int least, Batch rows, List<Column.Kind> kinds) {
    if (rows.bytes() <= MOST_LEAF_BYTES) {
      write(least, rows, kinds);
      return;
    }
    Batch sorted =
        rows.select(RowOrder.of(rows, Overflow.BY_HASH.keys(), space.execution()).rows());
    int leafRows = Batches.rowsWithin(sorted, MOST_LEAF_BYTES / 2);
    for (int from = 0, to; from < sorted.size(); from = to) {
      int left = sorted.size() - from;
      to =
          Overflow.BY_HASH.upTo(sorted, sorted, from + (left < 2 * leafRows ? left : leafRows) - 1);
      write(from == 0 ? least : Overflow.hash(sorted, from), sorted.slice(from, to), kinds);
    }
  }

  private void write(int least, Batch rows, List<Column.Kind> kinds) {
    RowWriter writer = new RowWriter(space.file(), kinds);
    writer.write(rows);
    leaves.put(least, writer.finish());
  }
}
