package org.calcitempc.internal.operator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.calcitempc.internal.page.StoredColumn;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.IntColumn;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates spans of a column on disk. A span is the end of one page, some whole pages and the
 * start of another. The whole pages are a span of the column of the pages' totals, which is folded
 * in the same way, so a frame of any size reads two pages of each level.
 */
final class StoredFold {
  private final Output.Function function;
  private final Output.Function merging;
  private final StoredColumn values;
  private final StoredPartition partition;
  private @Nullable StoredFold totals;

  StoredFold(Output.Function function, StoredColumn values, StoredPartition partition) {
    this.function = function;
    this.values = values;
    this.partition = partition;
    merging = function == Output.Function.COUNT ? Output.Function.SUM : function;
  }

  Column of(Spans spans) {
    Column results = eachOnce(spans, this::fold);
    if (function != Output.Function.COUNT) {
      return results;
    }
    int[] counts = new int[spans.size()];
    Arrays.setAll(counts, i -> results.isNull(i) ? 0 : (int) Column.integer(results, i));
    return IntColumn.of(counts);
  }

  private Column fold(Spans spans) {
    int size = spans.size();
    Spans heads = new Spans(new int[size], new int[size]);
    Spans pages = new Spans(new int[size], new int[size]);
    Spans tails = new Spans(new int[size], new int[size]);
    for (int i = 0; i < size; i++) {
      int from = spans.starts()[i];
      if (from < spans.ends()[i]) {
        pages.starts()[i] = values.pageOf(from) + 1;
        heads.starts()[i] = from;
        heads.ends()[i] = Math.min(spans.ends()[i], values.firstOf(pages.starts()[i]));
      }
    }
    boolean wide = false;
    for (int i = 0; i < size; i++) {
      int to = spans.ends()[i];
      if (spans.starts()[i] < to && heads.ends()[i] < to) {
        pages.ends()[i] = values.pageOf(to - 1);
        tails.starts()[i] = values.firstOf(pages.ends()[i]);
        tails.ends()[i] = to;
        wide |= pages.starts()[i] < pages.ends()[i];
      }
    }
    List<Column> parts = new ArrayList<>(List.of(eachOnce(heads, this::withinPages)));
    if (wide) {
      parts.add(totals().of(pages));
    }
    parts.add(eachOnce(tails, this::withinPages));
    return merge(parts, size);
  }

  /** Aggregates the values that some columns have in each row. */
  private Column merge(List<Column> parts, int size) {
    int width = parts.size();
    int[] interleaved = new int[width * size];
    Spans rows = new Spans(new int[size], new int[size]);
    for (int i = 0; i < size; i++) {
      rows.starts()[i] = width * i;
      rows.ends()[i] = width * (i + 1);
      for (int part = 0; part < width; part++) {
        interleaved[width * i + part] = part * size + i;
      }
    }
    Column partials = ColumnBuilder.concat(parts).select(interleaved);
    return FrameAggregate.of(merging, partials, rows, partition.cancellation());
  }

  private Column withinPages(Spans spans) {
    int[] starts = new int[spans.size()];
    Arrays.setAll(starts, i -> spans.starts()[i] < spans.ends()[i] ? spans.starts()[i] : -1);
    return values.byPage(
        starts,
        (page, indexes) -> {
          Spans local = new Spans(new int[indexes.length], new int[indexes.length]);
          for (int i = 0; i < indexes.length; i++) {
            local.starts()[i] = spans.starts()[indexes[i]] - page.first();
            local.ends()[i] = spans.ends()[indexes[i]] - page.first();
          }
          return FrameAggregate.of(function, page.values(), local, partition.cancellation());
        });
  }

  private StoredFold totals() {
    if (totals == null) {
      StoredColumn.Writer writer =
          partition.writer(function == Output.Function.COUNT ? Column.Kind.INT : values.kind());
      for (int number = 0; number < values.pages(); number++) {
        partition.cancellation().check();
        Column page = values.page(number).values();
        Spans all = new Spans(new int[] {0}, new int[] {page.size()});
        writer.add(FrameAggregate.of(function, page, all, partition.cancellation()));
      }
      totals = new StoredFold(merging, partition.keep(writer), partition);
    }
    return totals;
  }

  /** Neighbouring rows often have the same span, which is then computed for just one of them. */
  private static Column eachOnce(Spans spans, Function<Spans, Column> aggregate) {
    int[] starts = new int[spans.size()];
    int[] ends = new int[spans.size()];
    int[] places = new int[spans.size()];
    int count = 0;
    for (int i = 0; i < places.length; i++) {
      if (i == 0 || spans.starts()[i] != starts[count - 1] || spans.ends()[i] != ends[count - 1]) {
        starts[count] = spans.starts()[i];
        ends[count++] = spans.ends()[i];
      }
      places[i] = count - 1;
    }
    return count == places.length
        ? aggregate.apply(spans)
        : aggregate
            .apply(new Spans(Arrays.copyOf(starts, count), Arrays.copyOf(ends, count)))
            .select(places);
  }
}
