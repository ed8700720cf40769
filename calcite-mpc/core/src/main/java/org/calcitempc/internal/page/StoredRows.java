package org.calcitempc.internal.page;

import com.google.common.primitives.ImmutableLongArray;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchCodec;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;

/** Rows in a spill file. Servers that receive the same rows share one instance. */
public final class StoredRows implements Scannable {
  private final SpillFile file;
  private final List<Column.Kind> kinds;
  private final long length;
  private final long rows;
  private final long bytes;
  private ImmutableLongArray blocks;

  StoredRows(
      SpillFile file,
      List<Column.Kind> kinds,
      ImmutableLongArray blocks,
      long length,
      long rows,
      long bytes) {
    this.file = file;
    this.kinds = kinds;
    this.blocks = blocks;
    this.length = length;
    this.rows = rows;
    this.bytes = bytes;
  }

  public static StoredRows empty(SpillFile file, List<Column.Kind> kinds) {
    return new StoredRows(file, kinds, ImmutableLongArray.of(), 0, 0, 0);
  }

  /** Returns the likely kinds of the columns. */
  public List<Column.Kind> kinds() {
    return kinds;
  }

  public long rows() {
    return rows;
  }

  /** Returns the heap that the rows take once they are loaded. */
  public long bytes() {
    return bytes;
  }

  /** Returns the bytes on disk, which {@link #load} holds for a moment beside the rows. */
  public long length() {
    return length;
  }

  public Batch load() {
    List<byte[]> pages = new ArrayList<>();
    for (BlockInput in = reader(); in.hasPage(); ) {
      pages.add(in.page());
    }
    return file.decode(kinds, pages);
  }

  @Override
  public void scan(long batchBytes, Consumer<Batch> consumer) {
    Batches.forEach(read(batchBytes), consumer);
  }

  /** Returns the rows in order, in batches of about so many bytes and at least a page. */
  public BatchStream read(long batchBytes) {
    BlockInput in = reader();
    return () -> {
      List<byte[]> pages = new ArrayList<>();
      for (long held = 0; in.hasPage() && (pages.isEmpty() || held < batchBytes); ) {
        byte[] page = in.page();
        pages.add(page);
        held += Math.max(BatchCodec.heapBytes(page), (long) Integer.BYTES * BatchCodec.rows(page));
      }
      return pages.isEmpty() ? null : file.decode(kinds, pages);
    };
  }

  @Override
  public synchronized void free() {
    blocks.forEach(file::free);
    blocks = ImmutableLongArray.of();
  }

  public synchronized BlockInput reader() {
    return new BlockInput(file, blocks, length);
  }
}
