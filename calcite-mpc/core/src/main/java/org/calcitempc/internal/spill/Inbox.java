package org.calcitempc.internal.spill;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.CellJoin;
import org.calcitempc.internal.dataflow.Partials;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.SpillFile;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.page.Traffic;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;

/**
 * The pages that one server of another engine receives, in numbered boxes, and its joins of them.
 * Pages stay in memory while they fit. A join that does not fit is divided on disk, as the cells of
 * a {@link DiskJoin} are. Given the same pages in any order, the same rows come in the same order.
 */
public final class Inbox implements AutoCloseable {
  private final Workspace space;
  private final Map<Long, List<Arrival>> arrivals = new HashMap<>();
  private final Map<Long, StoredRows> sorted = new HashMap<>();

  private record Arrival(int sender, long number, StoredRows page) {}

  /** Takes how much memory it may use, and where to go on when that is full. */
  public Inbox(long bytes, Path directory, Cancellation cancellation) {
    Allotment allotment = Allotment.withResidentPages(bytes);
    SpillFile file = SpillFile.overflowing(directory, allotment.blockSize(), allotment.resident());
    space =
        new Workspace(
            file,
            allotment,
            Execution.inline().withMemory(MemoryBudget.of(bytes)).withCancellation(cancellation),
            1);
  }

  /**
   * Adds a page. Those of a box are put in the order of their senders, and then of their numbers.
   */
  public void add(long box, int sender, long number, byte[] page) {
    RowWriter writer = new RowWriter(space.file(), List.of());
    writer.write(page);
    arrivals
        .computeIfAbsent(box, unused -> new ArrayList<>())
        .add(new Arrival(sender, number, writer.finish()));
  }

  /** Returns the rows in a box whose columns are likely of these kinds. It takes no more pages. */
  public long tuples(long box, List<Column.Kind> kinds) {
    return rows(box, kinds).rows();
  }

  /** Likewise, returns their plain size. */
  public long bytes(long box, List<Column.Kind> kinds) {
    return rows(box, kinds).plainBytes();
  }

  /** Runs a cell's join, given the layout and the box of each of its inputs. */
  public BatchStream join(CellJoin join, List<RowLayout> layouts, List<Long> boxes) {
    List<StoredRows> inputs =
        IntStream.range(0, boxes.size())
            .mapToObj(i -> rows(boxes.get(i), layouts.get(i).kinds()))
            .toList();
    return run(new StoredCell(CellTask.joining(join, layouts), inputs));
  }

  /** Merges the partial groups in a box. If it has none, there is no result. */
  public BatchStream merge(Partials partials, long box) {
    return run(new StoredCell(CellTask.merging(partials), List.of(rows(box, partials.kinds()))));
  }

  /** Returns what has gone to disk, and has come back. */
  public Traffic traffic() {
    return space.file().traffic();
  }

  @Override
  public void close() {
    space.file().close();
  }

  private BatchStream run(StoredCell cell) {
    return cell.isEmpty()
        ? BatchStream.of(List.of())
        : new Schedule(space, List.of(cell).iterator()).stream();
  }

  private StoredRows rows(long box, List<Column.Kind> kinds) {
    return sorted.computeIfAbsent(
        box,
        unused -> {
          List<Arrival> pages = Objects.requireNonNullElse(arrivals.remove(box), new ArrayList<>());
          pages.sort(Comparator.comparingInt(Arrival::sender).thenComparingLong(Arrival::number));
          RowWriter writer = new RowWriter(space.file(), kinds);
          for (Arrival arrival : pages) {
            space.execution().cancellation().check();
            byte[] page = arrival.page().reader().page();
            arrival.page().free();
            writer.write(page);
          }
          return writer.finish();
        });
  }
}
