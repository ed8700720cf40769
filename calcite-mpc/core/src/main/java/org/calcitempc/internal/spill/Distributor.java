package org.calcitempc.internal.spill;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.plan.routing.Buckets;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows to numbered fragments, keeping their order. With more fragments than there is memory
 * for a block of each, rows first go to ranges of fragments, tagged with their number, and each
 * range is then distributed in turn.
 */
final class Distributor {
  private final Workspace space;
  private final List<Column.Kind> kinds;
  private final List<Column.Kind> written;
  private final int fragments;

  /** Fragments in a range. */
  private final int span;

  private final @Nullable RowWriter[] writers;

  Distributor(Workspace space, List<Column.Kind> kinds, int fragments) {
    this.space = space;
    this.kinds = kinds;
    this.fragments = fragments;
    int fanOut = space.allotment().fanOut();
    span = Math.max(1, (fragments + fanOut - 1) / fanOut);
    writers = new RowWriter[(fragments + span - 1) / span];
    written = new ArrayList<>(kinds);
    if (span > 1) {
      written.add(Column.Kind.INT);
    }
  }

  /** Sends bucket {@code b} of a batch to the fragment {@code first + b}. */
  void add(Batch batch, Buckets buckets, int first) {
    pack(batch, buckets, first, this::write);
  }

  /** A page for one of the writers. */
  record Page(int range, byte[] bytes) {}

  void write(Page page) {
    writer(page.range()).write(page.bytes());
  }

  /** Makes the pages that {@link #add} would write. Any thread may. */
  void pack(Batch batch, Buckets buckets, int first, Consumer<Page> pages) {
    Batch sent = span == 1 ? batch : tag(batch, buckets, first);
    int bucket = 0;
    while (bucket < buckets.count()) {
      int range = (first + bucket) / span;
      int end = Math.min(buckets.count(), (range + 1) * span - first);
      if (buckets.from(bucket) < buckets.from(end)) {
        Selection all = new Selection(buckets.rows(), 0, buckets.from(buckets.count()));
        RowWriter.pack(
            space.file(),
            sent,
            all.slice(buckets.from(bucket), buckets.from(end)),
            page -> pages.accept(new Page(range, page)));
      }
      bucket = end;
    }
  }

  List<StoredRows> finish() {
    StoredRows none = StoredRows.empty(space.file(), kinds);
    List<StoredRows> ranges = new ArrayList<>();
    for (int range = 0; range < writers.length; range++) {
      RowWriter writer = writers[range];
      writers[range] = null;
      ranges.add(writer == null ? none : writer.finish());
    }
    if (span == 1) {
      return ranges;
    }
    List<StoredRows> result = new ArrayList<>();
    for (StoredRows range : ranges) {
      int count = Math.min(span, fragments - result.size());
      result.addAll(range == none ? Collections.nCopies(count, none) : divide(range, count));
    }
    return result;
  }

  private List<StoredRows> divide(StoredRows range, int count) {
    Distributor next = new Distributor(space, kinds, count);
    space.scan(
        range,
        tagged -> {
          int[] tags = ((IntColumn) tagged.column(kinds.size())).values();
          Batch batch = new Batch(tagged.columns().subList(0, kinds.size()), tagged.size());
          next.add(batch, Buckets.sort(null, tags, count), 0);
        });
    range.free();
    return next.finish();
  }

  private Batch tag(Batch batch, Buckets buckets, int first) {
    int[] tags = new int[batch.size()];
    for (int bucket = 0; bucket < buckets.count(); bucket++) {
      for (int place = buckets.from(bucket); place < buckets.to(bucket); place++) {
        tags[buckets.row(place)] = (first + bucket) % span;
      }
    }
    List<Column> columns = new ArrayList<>(batch.columns());
    columns.add(IntColumn.of(tags));
    return new Batch(columns, batch.size());
  }

  private RowWriter writer(int range) {
    RowWriter writer = writers[range];
    if (writer == null) {
      writer = new RowWriter(space.file(), written);
      writers[range] = writer;
    }
    return writer;
  }
}
