package org.calcitempc.internal.vector;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.calcitempc.internal.runtime.Serialization;
import org.jspecify.annotations.Nullable;

/**
 * Packs rows into <em>pages</em>, the one form in which they are written to disk or sent.
 *
 * <p>A page is its number of rows, the heap that they take and their plain size, and then for each
 * column its kind, its NULLs and its values. Every run of numbers is stored as distances from the
 * least of them, in as many bits as the greatest needs. A text from a dictionary is stored once in
 * a page. Pages of one relation may differ in their kinds, and are read together in the kind that
 * holds them all.
 */
public final class BatchCodec {
  static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final List<Column.Kind> KINDS = List.of(Column.Kind.values());

  /** A column's first byte is its kind, with these flags. */
  static final int SOME_NULL = 0x10;

  static final int ALL_NULL = 0x20;

  private static final int MOST_TEXT_BYTES = Integer.MAX_VALUE - 16;

  /** The forms of an object. */
  static final int STRING = 0;

  static final int DECIMAL = 1;
  static final int SERIALIZED = 2;

  private BatchCodec() {}

  public static byte[] encode(Batch batch) {
    return encode(batch, Selection.all(batch.size()));
  }

  /** Returns a page of the chosen rows. */
  public static byte[] encode(Batch batch, Selection rows) {
    PageEncoder encoder = new PageEncoder(rows.size());
    batch.columns().forEach(column -> encoder.putColumn(column.select(rows)));
    return encoder.page();
  }

  /**
   * Returns how many of the chosen rows, from a position on, take about so much heap; at least 1.
   */
  public static int rowsWithin(Batch batch, Selection rows, int from, long bytes) {
    int fixed = 0;
    List<Column> varying = new ArrayList<>(0);
    for (Column column : batch.columns()) {
      fixed += width(column.kind());
      if (column instanceof TextColumn || column instanceof ObjectColumn) {
        varying.add(column);
      }
    }
    int most = (int) Math.min(rows.size() - from, 1 + bytes / Math.max(Integer.BYTES, fixed));
    int count = varying.isEmpty() ? most : 0;
    for (long taken = 0; count < most && taken <= bytes; count++) {
      int row = rows.row(from + count);
      taken += fixed;
      for (Column column : varying) {
        taken +=
            column instanceof TextColumn text
                ? length(text.pool(), text.codes()[row])
                : ObjectColumn.bytesOf(column.get(row));
      }
    }
    return count;
  }

  public static int rows(byte[] page) {
    return new Decoder(page).rows;
  }

  /** Returns about how much heap a page's rows take once they are decoded. */
  public static long heapBytes(byte[] page) {
    return new Decoder(page).heapBytes;
  }

  /** Returns the sum of {@link Column#plainBytes} over a page's columns. */
  public static long plainBytes(byte[] page) {
    return new Decoder(page).plainBytes;
  }

  public static Batch decode(byte[] page) {
    return decode(List.of(), List.of(page));
  }

  /**
   * Returns the rows of some pages, end to end.
   *
   * @param kinds of the columns if there is no page
   */
  public static Batch decode(List<Column.Kind> kinds, List<byte[]> pages) {
    if (pages.isEmpty()) {
      return Batch.concat(kinds, List.of());
    }
    List<Decoder> parts = pages.stream().map(Decoder::new).toList();
    int size = Math.toIntExact(parts.stream().mapToLong(part -> part.rows).sum());
    List<Column> columns = new ArrayList<>();
    while (parts.get(0).hasColumn()) {
      columns.add(column(parts, size));
    }
    return new Batch(columns, size);
  }

  /** Reads the next column of every page. */
  private static Column column(List<Decoder> parts, int size) {
    Column.Kind kind =
        parts.stream()
            .filter(part -> !part.isAllNull())
            .map(Decoder::kind)
            .reduce(Column.Kind::union)
            .orElse(parts.get(0).kind());
    boolean direct =
        kind.isIntegral()
            || parts.stream().allMatch(part -> part.isAllNull() || part.kind() == kind);
    if (!direct) {
      return ColumnBuilder.concat(parts.stream().map(p -> column(List.of(p), p.rows)).toList());
    }
    Target target = new Target(kind, size, parts.stream().mapToInt(p -> p.rows).max().orElse(0));
    parts.forEach(target::append);
    return target.build();
  }

  /** Returns the heap that a row takes in a column's arrays, with a text's offset. */
  static int width(Column.Kind kind) {
    return switch (kind) {
      case INT -> Integer.BYTES;
      case LONG, DOUBLE, TEXT -> Long.BYTES;
      case WIDE -> 2 * Long.BYTES;
      case OBJECT -> 0;
    };
  }

  static int length(TextPool pool, int code) {
    return pool.offsets()[code + 1] - pool.offsets()[code];
  }

  /** A place in a page. Between columns, it is at a column's first byte. */
  private static final class Decoder {
    private final byte[] bytes;
    private final int rows;
    private final long heapBytes;
    private final long plainBytes;
    private int at;

    Decoder(byte[] bytes) {
      this.bytes = bytes;
      rows = (int) getCount();
      heapBytes = getCount();
      plainBytes = getCount();
    }

    boolean hasColumn() {
      return at < bytes.length;
    }

    Column.Kind kind() {
      return KINDS.get(bytes[at] & (SOME_NULL - 1));
    }

    boolean isAllNull() {
      return (bytes[at] & ALL_NULL) != 0;
    }

    long getCount() {
      long count = 0;
      for (int shift = 0, piece = -1; piece < 0; shift += 7) {
        piece = bytes[at++];
        count |= (piece & 0x7FL) << shift;
      }
      return count;
    }

    byte[] getBytes() {
      int length = (int) getCount();
      at += length;
      return Arrays.copyOfRange(bytes, at - length, at);
    }

    void getNumbers(long[] values, int from, int count) {
      int bits = (int) getCount();
      long folded = getCount();
      long least = folded >>> 1 ^ -(folded & 1);
      long mask = bits == Long.SIZE ? -1 : (1L << bits) - 1;
      long bit = (long) Byte.SIZE * at;
      for (int i = 0; i < count; i++, bit += bits) {
        values[from + i] = least + (word((int) (bit >>> 3)) >>> (bit & 7) & mask);
      }
      at = (int) ((bit + 7) >>> 3);
    }

    /** As {@link #getNumbers}, for numbers that fit in an int once a shift is added. */
    void getInts(int[] values, int from, int shift) {
      int bits = (int) getCount();
      long folded = getCount();
      int least = shift + (int) (folded >>> 1 ^ -(folded & 1));
      int mask = (int) ((1L << bits) - 1);
      long bit = (long) Byte.SIZE * at;
      for (int i = from, to = from + rows; i < to; i++, bit += bits) {
        values[i] = least + ((int) (word((int) (bit >>> 3)) >>> (bit & 7)) & mask);
      }
      at = (int) ((bit + 7) >>> 3);
    }

    private long word(int from) {
      if (from + Long.BYTES <= bytes.length) {
        return (long) WORDS.get(bytes, from);
      }
      long word = 0;
      for (int i = bytes.length - 1; i >= from; i--) {
        word = word << Byte.SIZE | (bytes[i] & 0xFF);
      }
      return word;
    }

    Object getObject() {
      long form = getCount();
      if (form == DECIMAL) {
        int scale = (int) getCount();
        return new BigDecimal(new BigInteger(getBytes()), scale);
      }
      byte[] value = getBytes();
      return form == STRING
          ? Utf8.decode(value, 0, value.length)
          : Serialization.decode(value, Object.class);
    }
  }

  /** A column that pages are read into, one after another. */
  private static final class Target {
    private final Column.Kind kind;
    private final BitSet nulls = new BitSet(0);
    private final int[] ints;
    private final long[] high;
    private final long[] longs;
    private final double[] doubles;
    private final @Nullable Object[] objects;
    private final int[] offsets;

    /** The texts' bytes stay in their pages until it is known how many there are. */
    private final List<ByteBuffer> texts = new ArrayList<>();

    private final long[] numbers;
    private int textCount;
    private int size;

    Target(Column.Kind kind, int rows, int mostPerPage) {
      this.kind = kind;
      ints = new int[kind == Column.Kind.INT || kind == Column.Kind.TEXT ? rows : 0];
      high = new long[kind == Column.Kind.WIDE ? rows : 0];
      longs = new long[kind == Column.Kind.LONG || kind == Column.Kind.WIDE ? rows : 0];
      doubles = new double[kind == Column.Kind.DOUBLE ? rows : 0];
      objects = new Object[kind == Column.Kind.OBJECT ? rows : 0];
      offsets = new int[kind == Column.Kind.TEXT ? rows + 2 : 0];
      numbers = new long[kind == Column.Kind.DOUBLE || kind == Column.Kind.TEXT ? mostPerPage : 0];
    }

    void append(Decoder page) {
      int from = size;
      size += page.rows;
      long flags = page.getCount();
      if ((flags & ALL_NULL) != 0) {
        nulls.set(from, size);
        return;
      }
      if ((flags & SOME_NULL) != 0) {
        BitSet.valueOf(page.getBytes()).stream().forEach(row -> nulls.set(from + row));
      }
      switch (kind) {
        case INT -> page.getInts(ints, from, 0);
        case LONG -> page.getNumbers(longs, from, page.rows);
        case WIDE -> {
          page.getNumbers(high, from, page.rows);
          page.getNumbers(longs, from, page.rows);
        }
        case DOUBLE -> {
          page.getNumbers(numbers, 0, page.rows);
          for (int row = 0; row < page.rows; row++) {
            doubles[from + row] = Double.longBitsToDouble(numbers[row]);
          }
        }
        case TEXT -> getTexts(page, from);
        case OBJECT -> {
          for (int row = nulls.nextClearBit(from); row < size; row = nulls.nextClearBit(row + 1)) {
            objects[row] = page.getObject();
          }
        }
      }
    }

    private void getTexts(Decoder page, int from) {
      int first = textCount;
      int count = (int) page.getCount();
      page.getNumbers(numbers, 0, count);
      for (int i = 0; i < count; i++, textCount++) {
        long end = offsets[textCount] + numbers[i];
        if (end > MOST_TEXT_BYTES) {
          throw new TextPool.TooLarge();
        }
        offsets[textCount + 1] = (int) end;
      }
      int length = offsets[textCount] - offsets[first];
      texts.add(ByteBuffer.wrap(page.bytes, page.at, length));
      page.at += length;
      if (count < page.rows) {
        page.getInts(ints, from, first);
      } else {
        for (int row = 0; row < count; row++) {
          ints[from + row] = first + row;
        }
      }
      for (int row = nulls.nextSetBit(from); row >= 0; row = nulls.nextSetBit(row + 1)) {
        ints[row] = 0;
      }
    }

    private TextPool pool() {
      ByteBuffer bytes = ByteBuffer.allocate(offsets[textCount]);
      texts.forEach(bytes::put);
      return new TextPool(bytes.array(), Arrays.copyOf(offsets, Math.max(1, textCount) + 1), false);
    }

    Column build() {
      return switch (kind) {
        case INT -> new IntColumn(ints, nulls);
        case LONG -> new LongColumn(longs, nulls);
        case WIDE -> WideColumn.narrowest(high, longs, nulls);
        case DOUBLE -> new DoubleColumn(doubles, nulls);
        case TEXT -> new TextColumn(ints, pool(), nulls);
        case OBJECT -> new ObjectColumn(objects);
      };
    }
  }
}
