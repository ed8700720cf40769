package org.calcitempc.internal.page;

import java.util.List;
import java.util.function.Consumer;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchCodec;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;

/** Writes rows to a spill file, as pages that each take about a block of memory. */
public final class RowWriter {
  private final SpillFile file;
  private final List<Column.Kind> kinds;
  private final BlockOutput out;
  private long rows;
  private long heapBytes;
  private long plainBytes;

  public RowWriter(SpillFile file, List<Column.Kind> kinds) {
    this.file = file;
    this.kinds = kinds;
    out = new BlockOutput(file);
  }

  public void write(Batch batch) {
    write(batch, Selection.all(batch.size()));
  }

  public void write(Batch batch, Selection chosen) {
    pack(file, batch, chosen, this::write);
  }

  /** Makes the pages that {@link #write} would. Any thread may. */
  public static void pack(SpillFile file, Batch batch, Selection chosen, Consumer<byte[]> pages) {
    for (int from = 0; from < chosen.size(); ) {
      int to = from + BatchCodec.rowsWithin(batch, chosen, from, file.blockSize());
      pages.accept(
          file.encode(batch, to - from == chosen.size() ? chosen : chosen.slice(from, to)));
      from = to;
    }
  }

  public void write(byte[] page) {
    out.put(page);
    rows += BatchCodec.rows(page);
    heapBytes += BatchCodec.heapBytes(page);
    plainBytes += BatchCodec.plainBytes(page);
  }

  /** Returns where the next page will start. */
  long offset() {
    return out.length();
  }

  public StoredRows finish() {
    long length = out.length();
    return new StoredRows(file, kinds, out.finish(), length, rows, heapBytes, plainBytes);
  }
}
