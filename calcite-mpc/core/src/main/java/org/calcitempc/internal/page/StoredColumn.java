package org.calcitempc.internal.page;

import com.google.common.primitives.ImmutableIntArray;
import com.google.common.primitives.ImmutableLongArray;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchCodec;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.Selection;

/** A column on disk that one thread reads at any position. The last few pages stay in memory. */
public final class StoredColumn {
  private static final int CACHED_PAGES = 4;

  private final SpillFile file;
  private final StoredRows stored;
  private final BlockInput in;

  /** The position of each page's first value, and then the size. */
  private final int[] firsts;

  private final long[] offsets;
  private final Deque<Page> cache = new ArrayDeque<>();
  private int lastFound;

  /**
   * Some neighbouring values.
   *
   * @param first the position of the first of them
   */
  public record Page(int number, int first, Column values) {}

  /** Makes a value for each of some positions in one page. */
  public interface PageFunction {
    /** Returns the values for the positions that have the given indexes. */
    Column apply(Page page, int[] indexes);
  }

  private StoredColumn(SpillFile file, StoredRows stored, int[] firsts, long[] offsets) {
    this.file = file;
    this.stored = stored;
    this.firsts = firsts;
    this.offsets = offsets;
    in = stored.reader();
  }

  /** Returns the likely kind of the values. */
  public Column.Kind kind() {
    return stored.kinds().get(0);
  }

  public int size() {
    return firsts[offsets.length];
  }

  public int pages() {
    return offsets.length;
  }

  /** Returns the position at which a page starts; for the one after the last, the size. */
  public int firstOf(int page) {
    return firsts[page];
  }

  /** Returns the number of the page that holds a position. */
  public int pageOf(int position) {
    if (position < firsts[lastFound] || position >= firsts[lastFound + 1]) {
      int found = Arrays.binarySearch(firsts, position);
      lastFound = found < 0 ? -found - 2 : found;
    }
    return lastFound;
  }

  public Page page(int number) {
    Page page = cache.peekFirst();
    if (page != null && page.number() == number) {
      return page;
    }
    page = null;
    for (Iterator<Page> cached = cache.iterator(); page == null && cached.hasNext(); ) {
      Page candidate = cached.next();
      if (candidate.number() == number) {
        page = candidate;
        cached.remove();
      }
    }
    if (page == null) {
      in.seek(offsets[number]);
      page =
          new Page(
              number, firsts[number], file.decode(stored.kinds(), List.of(in.page())).column(0));
    }
    cache.addFirst(page);
    if (cache.size() > CACHED_PAGES) {
      cache.removeLast();
    }
    return page;
  }

  public Page pageAt(int position) {
    return page(pageOf(position));
  }

  /** Returns a value of a column of {@code int}. */
  public int intAt(int position) {
    Page page = pageAt(position);
    return (int) Column.integer(page.values(), position - page.first());
  }

  /** Returns the values from one position up to a later one. */
  public Column slice(int from, int to) {
    List<Column> parts = new ArrayList<>();
    for (int at = from, end; at < to; at = end) {
      Page page = pageAt(at);
      end = Math.min(to, firsts[page.number() + 1]);
      parts.add(page.values().select(Selection.range(at - page.first(), end - page.first())));
    }
    return ColumnBuilder.concat(parts);
  }

  /** Returns the values at some positions, and NULL for a negative one. */
  public Column selectOrNull(int[] positions) {
    return byPage(
        positions,
        (page, indexes) -> {
          int[] rows = new int[indexes.length];
          Arrays.setAll(rows, i -> positions[indexes[i]] - page.first());
          return page.values().select(rows);
        });
  }

  /** Returns a value for each position, and NULL for a negative one. No page is read twice. */
  public Column byPage(int[] positions, PageFunction function) {
    long[] wanted = new long[positions.length];
    int count = 0;
    for (int i = 0; i < positions.length; i++) {
      if (positions[i] >= 0) {
        wanted[count++] = (long) pageOf(positions[i]) << Integer.SIZE | i;
      }
    }
    Arrays.sort(wanted, 0, count);
    int[] places = new int[positions.length];
    Arrays.fill(places, -1);
    List<Column> parts = new ArrayList<>();
    for (int from = 0, to = 0; from < count; from = to) {
      long number = wanted[from] >>> Integer.SIZE;
      while (to < count && wanted[to] >>> Integer.SIZE == number) {
        to++;
      }
      int[] indexes = new int[to - from];
      for (int i = from; i < to; i++) {
        indexes[i - from] = (int) wanted[i];
        places[(int) wanted[i]] = i;
      }
      parts.add(function.apply(page((int) number), indexes).compact());
    }
    return parts.isEmpty()
        ? Column.ofNulls(kind(), positions.length)
        : ColumnBuilder.concat(parts).selectOrNull(places);
  }

  /** Gives back the disk space. */
  public void free() {
    stored.free();
  }

  /** Writes a column, in parts of any size. */
  public static final class Writer {
    /** However wide the values are, there are fewer pages than values. */
    private static final int LEAST_PAGE_ROWS = 4;

    private static final int MOST_PARTS = 64;

    private final SpillFile file;
    private final RowWriter out;
    private final ImmutableIntArray.Builder firsts = ImmutableIntArray.builder();
    private final ImmutableLongArray.Builder offsets = ImmutableLongArray.builder();
    private final List<Column> parts = new ArrayList<>();
    private long heldBytes;
    private int heldRows;
    private int written;

    public Writer(SpillFile file, Column.Kind kind) {
      this.file = file;
      out = new RowWriter(file, List.of(kind));
    }

    public void add(Column values) {
      if (values.size() == 0) {
        return;
      }
      parts.add(values);
      heldBytes += values.bytes();
      heldRows += values.size();
      if (parts.size() == MOST_PARTS
          || (heldBytes >= file.blockSize() && heldRows >= LEAST_PAGE_ROWS)) {
        flush();
      } else {
        parts.set(parts.size() - 1, values.compact());
      }
    }

    private void flush() {
      Batch held = Batch.of(ColumnBuilder.concat(parts));
      for (int from = 0, to; from < heldRows; from = to) {
        int fitting = BatchCodec.rowsWithin(held, Selection.all(heldRows), from, file.blockSize());
        to = Math.min(heldRows, from + Math.max(LEAST_PAGE_ROWS, fitting));
        firsts.add(written + from);
        offsets.add(out.offset());
        out.write(file.encode(held, Selection.range(from, to)));
      }
      written += heldRows;
      parts.clear();
      heldBytes = 0;
      heldRows = 0;
    }

    public StoredColumn finish() {
      if (heldRows > 0) {
        flush();
      }
      return new StoredColumn(
          file, out.finish(), firsts.add(written).build().toArray(), offsets.build().toArray());
    }
  }
}
