package org.calcitempc.internal.operator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.SortKey;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * Gives the keys of each group, which are the input's first columns, and its holistic aggregates.
 * It reads the rows in the order of the keys, so it holds one group at a time, or a batch of small
 * ones.
 */
public record SortedGroups(
    Source input, int keys, List<HolisticCall> calls, List<Column.Kind> kinds, Execution execution)
    implements Source {
  @Override
  public BatchStream open() {
    return new Run();
  }

  private final class Run extends OperatorStream {
    private final List<SortKey> order =
        IntStream.range(0, keys).mapToObj(key -> new SortKey(key, false, false)).toList();
    private final KeyOrder byKeys = new KeyOrder(order);
    private final BatchStream sorted = read(keys == 0 ? input : new Sort(input, order, execution));
    private final Morsels results = new Morsels(this::nextGroups, execution);

    /** The rows so far of the last group that has begun. */
    private final RowBuffer open = new RowBuffer(input.kinds(), HolisticCall.BYTES_PER_ROW, space);

    private @Nullable Batch last;
    private boolean ended;

    Run() {
      super(SortedGroups.this.execution);
    }

    @Override
    @Nullable Batch produce() {
      return results.next();
    }

    /** Reads until a group ends, and returns the work on all that have. */
    private Morsels.@Nullable Morsel nextGroups() {
      for (Batch batch = sorted.next(); batch != null; batch = sorted.next()) {
        int cut = startOfLastGroup(batch);
        boolean continues = cut == 0 && (last == null || same(last, last.size() - 1, batch, 0));
        last = batch;
        if (continues) {
          open.add(batch);
          dropLosers();
          HolisticCall.checkFits(open.bytes());
          continue;
        }
        if (cut > 0) {
          open.add(batch.select(Selection.range(0, cut)));
        }
        Morsels.Morsel work = take();
        open.add(batch.select(Selection.range(cut, batch.size())));
        return work;
      }
      boolean pending = !ended && (keys == 0 || open.rows() > 0);
      ended = true;
      return pending ? take() : null;
    }

    private int startOfLastGroup(Batch batch) {
      int start = batch.size() - 1;
      if (same(batch, 0, batch, start)) {
        return 0;
      }
      while (same(batch, start - 1, batch, start)) {
        start--;
      }
      return start;
    }

    private boolean same(Batch batch, int row, Batch other, int otherRow) {
      return byKeys.compare(batch, row, other, otherRow) == 0;
    }

    /**
     * If each call picks one row, a long group needs only the best so far, and any for its keys.
     */
    private void dropLosers() {
      if (open.rows() > Morsels.ROWS && calls.stream().allMatch(HolisticCall::picksOneRow)) {
        Batch rows = open.whole();
        IntStream picked = calls.stream().flatMapToInt(call -> Arrays.stream(call.picked(rows)));
        int[] kept = IntStream.concat(IntStream.of(0), picked).distinct().sorted().toArray();
        open.clear();
        open.add(rows.select(kept));
      }
    }

    private Morsels.Morsel take() {
      Batch rows = open.whole();
      open.clear();
      return new Morsels.Morsel(rows.size(), rows.bytes(), () -> aggregate(rows));
    }

    private Batch aggregate(Batch rows) {
      int[] groups = new int[rows.size()];
      IntStream.Builder bounds = IntStream.builder().add(0);
      for (int row = 1; row < groups.length && keys > 0; row++) {
        groups[row] = groups[row - 1];
        if (!same(rows, row - 1, rows, row)) {
          groups[row]++;
          bounds.add(row);
        }
      }
      int[] cuts = bounds.add(rows.size()).build().toArray();
      Spans spans =
          new Spans(Arrays.copyOf(cuts, cuts.length - 1), Arrays.copyOfRange(cuts, 1, cuts.length));
      List<Column> columns = new ArrayList<>();
      for (int key = 0; key < keys; key++) {
        columns.add(rows.column(key).select(spans.starts()));
      }
      for (HolisticCall call : calls) {
        columns.add(
            call.evaluate(rows, IntColumn.of(groups), spans, true, execution.forRows(rows.size())));
      }
      return new Batch(columns, spans.starts().length);
    }
  }
}
