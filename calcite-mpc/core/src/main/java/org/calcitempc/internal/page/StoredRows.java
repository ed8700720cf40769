package org.calcitempc.internal.page;

import com.google.common.collect.AbstractIterator;
import com.google.common.primitives.ImmutableLongArray;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchCodec;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.jspecify.annotations.Nullable;

/** Rows in a spill file. Servers that receive the same rows share one instance. */
public final class StoredRows implements Scannable {
  private final SpillFile file;
  private final List<Column.Kind> kinds;
  private final long length;
  private final long rows;
  private final long bytes;
  private final long plainBytes;
  private ImmutableLongArray blocks;

  StoredRows(
      SpillFile file,
      List<Column.Kind> kinds,
      ImmutableLongArray blocks,
      long length,
      long rows,
      long bytes,
      long plainBytes) {

    this.file = file;
    this.kinds = kinds;
    this.blocks = blocks;
    this.length = length;
    this.rows = rows;
    this.bytes = bytes;
    this.plainBytes = plainBytes;
  }

  public static StoredRows empty(SpillFile file, List<Column.Kind> kinds) {
    return new StoredRows(file, kinds, ImmutableLongArray.of(), 0, 0, 0, 0);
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

  /** Returns the sum of {@link Column#plainBytes}. */
  public long plainBytes() {
    return plainBytes;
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
  public Iterator<Supplier<Batch>> pieces(long batchBytes) {
    BlockInput in = reader();
    return new AbstractIterator<>() {
      @Override
      protected @Nullable Supplier<Batch> computeNext() {
        List<byte[]> pages = new ArrayList<>();
        for (long held = 0; in.hasPage() && (pages.isEmpty() || held < batchBytes); ) {
          byte[] page = in.page();
          pages.add(page);
          held +=
              Math.max(BatchCodec.heapBytes(page), (long) Integer.BYTES * BatchCodec.rows(page));
        }
        return pages.isEmpty() ? endOfData() : () -> file.decode(kinds, pages);
      }
    };
  }

  /** Returns the rows in order, in batches of about so many bytes and at least a page. */
  public BatchStream read(long batchBytes) {
    Iterator<Supplier<Batch>> pieces = pieces(batchBytes);
    return () -> pieces.hasNext() ? pieces.next().get() : null;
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
