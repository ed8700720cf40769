package org.calcitempc.internal.vector;

import java.math.BigDecimal;
import java.util.Arrays;
import org.calcitempc.internal.runtime.Serialization;

/** The bytes of one of {@link BatchCodec}'s pages, as they are written. */
final class PageEncoder {
  /** A wider number could not be read by one load at any offset, and takes a whole word. */
  private static final int MOST_PACKED_BITS = 56;

  /** Repeats are looked for if a pool has at most so many texts for each row of the page. */
  private static final int DICTIONARY_RATIO = 8;

  private final long[] numbers;
  private byte[] bytes;
  private int length;
  private long heapBytes;
  private long plainBytes;

  PageEncoder(int rows) {
    numbers = new long[rows];
    bytes = new byte[32 + Integer.BYTES * Math.min(rows, 1 << 16)];
  }

  /** Returns the page of the columns that were put. */
  byte[] page() {
    PageEncoder header = new PageEncoder(0);
    header.putCount(numbers.length);
    header.putCount(heapBytes);
    header.putCount(plainBytes);
    byte[] page = Arrays.copyOf(header.bytes, header.length + length);
    System.arraycopy(bytes, 0, page, header.length, length);
    return page;
  }

  void putColumn(Column column) {
    int rows = column.size();
    boolean allNull = column.nulls().nextClearBit(0) >= rows;
    putCount(
        column.kind().ordinal()
            | (allNull ? BatchCodec.ALL_NULL : column.hasNulls() ? BatchCodec.SOME_NULL : 0));
    heapBytes += (long) Math.max(Integer.BYTES, BatchCodec.width(column.kind())) * rows;
    plainBytes += column.plainBytes();
    if (allNull) {
      return;
    }
    if (column.hasNulls()) {
      putBytes(column.nulls().toByteArray());
    }
    if (column instanceof IntColumn ints) {
      putInts(ints.values());
    } else if (column instanceof LongColumn longs) {
      putNumbers(longs.values(), rows);
    } else if (column instanceof WideColumn wide) {
      putNumbers(wide.high(), rows);
      putNumbers(wide.low(), rows);
    } else if (column instanceof DoubleColumn doubles) {
      Arrays.setAll(numbers, row -> Double.doubleToRawLongBits(doubles.values()[row]));
      putNumbers(numbers, rows);
    } else if (column instanceof TextColumn text) {
      putTexts(text);
    } else {
      for (Object value : ((ObjectColumn) column).values()) {
        if (value != null) {
          putObject(value);
        }
      }
    }
  }

  private void putInts(int[] values) {
    for (int row = 0; row < values.length; row++) {
      numbers[row] = values[row];
    }
    putNumbers(numbers, values.length);
  }

  /** Puts some texts, as their lengths and then their bytes, and which of them each row has. */
  private void putTexts(TextColumn column) {
    TextPool pool = column.pool();
    int rows = column.size();
    int[] texts = column.codes();
    int[] codes = new int[0];
    int count = rows;
    if (pool.size() <= (long) DICTIONARY_RATIO * rows) {
      int[] renumbered = new int[pool.size()];
      texts = new int[rows];
      codes = new int[rows];
      count = 0;
      for (int row = 0; row < rows; row++) {
        int code = column.codes()[row];
        if (renumbered[code] == 0) {
          texts[count] = code;
          renumbered[code] = ++count;
        }
        codes[row] = renumbered[code] - 1;
      }
    }
    // A NULL holds the code of some text, which may be long, and which it need not carry.
    boolean[] carried = new boolean[count];
    for (int row = 0; row < rows; row++) {
      carried[count == rows ? row : codes[row]] |= !column.isNull(row);
    }
    long total = 0;
    for (int i = 0; i < count; i++) {
      numbers[i] = carried[i] ? BatchCodec.length(pool, texts[i]) : 0;
      total += numbers[i];
    }
    putCount(count);
    putNumbers(numbers, count);
    makeRoom(total);
    for (int i = 0; i < count; i++) {
      System.arraycopy(pool.bytes(), pool.offsets()[texts[i]], bytes, length, (int) numbers[i]);
      length += (int) numbers[i];
    }
    heapBytes += total - (long) Integer.BYTES * (rows - count);
    if (count < rows) {
      putInts(codes);
    }
  }

  private void putObject(Object value) {
    int start = length;
    if (value instanceof String text) {
      putCount(BatchCodec.STRING);
      putBytes(Utf8.encode(text));
    } else if (value instanceof BigDecimal decimal) {
      putCount(BatchCodec.DECIMAL);
      putCount(Integer.toUnsignedLong(decimal.scale()));
      putBytes(decimal.unscaledValue().toByteArray());
    } else {
      putCount(BatchCodec.SERIALIZED);
      putBytes(Serialization.encode(value));
    }
    // What an unknown object takes on the heap shows only in what it takes here.
    heapBytes += Math.max(ObjectColumn.bytesOf(value), length - start);
  }

  private void putNumbers(long[] values, int count) {
    long least = Long.MAX_VALUE;
    long greatest = Long.MIN_VALUE;
    for (int i = 0; i < count; i++) {
      least = values[i] < least ? values[i] : least;
      greatest = values[i] > greatest ? values[i] : greatest;
    }
    int needed = Long.SIZE - Long.numberOfLeadingZeros(greatest - least);
    int bits = needed > MOST_PACKED_BITS ? Long.SIZE : needed;
    putCount(bits);
    putCount(least << 1 ^ least >> 63);
    makeRoom(((long) bits * count + 7) / Byte.SIZE + Long.BYTES);
    byte[] out = bytes;
    int at = length;
    long word = 0;
    int filled = 0;
    for (int i = 0; i < count; i++) {
      // Fewer than eight bits stay behind in the word; none, where numbers take a whole one.
      word |= (values[i] - least) << filled;
      filled += bits;
      BatchCodec.WORDS.set(out, at, word);
      at += filled >>> 3;
      word = filled == Long.SIZE ? 0 : word >>> (filled & ~7);
      filled &= 7;
    }
    length = at + (filled > 0 ? 1 : 0);
  }

  /** Puts an unsigned number, in fewer bytes the smaller it is. */
  private void putCount(long count) {
    makeRoom(Long.BYTES + 2);
    long rest = count;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      bytes[length++] = (byte) (rest | 0x80);
    }
    bytes[length++] = (byte) rest;
  }

  private void putBytes(byte[] run) {
    putCount(run.length);
    makeRoom(run.length);
    System.arraycopy(run, 0, bytes, length, run.length);
    length += run.length;
  }

  private void makeRoom(long more) {
    if (more > bytes.length - length) {
      int needed = Math.toIntExact(length + more);
      bytes = Arrays.copyOf(bytes, Math.max(needed, bytes.length + bytes.length / 2));
    }
  }
}
