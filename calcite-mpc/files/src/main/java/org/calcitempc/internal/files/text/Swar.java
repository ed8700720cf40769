package org.calcitempc.internal.files.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * SIMD within a register: looks at eight bytes at once, which spares a mispredicted branch per
 * field. Buffers must have {@link #PADDING} spare bytes after their text.
 */
final class Swar {
  static final int PADDING = 16;

  /** What {@link #parseInteger} returns for anything but a plain integer. */
  static final long NOT_PLAIN = Long.MIN_VALUE;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  private Swar() {}

  static long repeat(byte value) {
    return ONES * value;
  }

  /**
   * Returns the first index from {@code from} on of a {@link #repeat}ed byte, or of one up to CR.
   */
  static int find(byte[] bytes, int from, long wanted) {
    for (int at = from; ; at += Long.BYTES) {
      long word = (long) LONGS.get(bytes, at);
      long other = word ^ wanted;
      long found = ((other - ONES) | (word - ONES * ('\r' + 1))) & ~word & HIGH_BITS;
      if (found != 0) {
        return at + (Long.numberOfTrailingZeros(found) >>> 3);
      }
    }
  }

  /**
   * Returns the first index of a byte from {@code from} on, or {@code to} if it comes no earlier.
   */
  static int indexOf(byte[] bytes, int from, int to, byte wanted) {
    for (int at = from; at < to; at += Long.BYTES) {
      long other = (long) LONGS.get(bytes, at) ^ (ONES * wanted);
      long found = (other - ONES) & ~other & HIGH_BITS;
      if (found != 0) {
        return Math.min(to, at + (Long.numberOfTrailingZeros(found) >>> 3));
      }
    }
    return to;
  }

  /** Returns whether either of two characters of ASCII occurs. It may see some spare bytes too. */
  static boolean mayContain(byte[] bytes, int length, char a, char b) {
    long found = 0;
    for (int at = 0; at < length; at += Long.BYTES) {
      long word = (long) LONGS.get(bytes, at);
      found |= (((word ^ ONES * a) - ONES) | ((word ^ ONES * b) - ONES)) & ~word;
    }
    return (found & HIGH_BITS) != 0;
  }

  /** Needs no spare bytes. */
  static boolean isAscii(byte[] bytes, int from, int to) {
    long all = 0;
    if (to - from < Long.BYTES) {
      for (int at = from; at < to; at++) {
        all |= bytes[at];
      }
      return all >= 0;
    }
    for (int at = from; at < to - Long.BYTES; at += Long.BYTES) {
      all |= (long) LONGS.get(bytes, at);
    }
    return ((all | (long) LONGS.get(bytes, to - Long.BYTES)) & HIGH_BITS) == 0;
  }

  /** Parses eight bytes such as 12:34:56 into a number for {@link #pair}, or returns -1. */
  static long parsePairs(byte[] bytes, int from, char mark) {
    long marks = 0x0000010000010000L;
    long word = (long) LONGS.get(bytes, from) ^ ((ONES - marks) * '0' + marks * mark);
    if ((((word + ONES * 0x76 + marks * 9) | word) & HIGH_BITS) != 0) {
      return -1;
    }
    return word * 10 + (word >>> 8);
  }

  static int pair(long pairs, int index) {
    return (int) (pairs >>> 24 * index) & 0xFF;
  }

  /** Parses an optional minus and up to 18 digits with no leading zero. */
  static long parseInteger(byte[] bytes, int from, int to) {
    boolean negative = bytes[from] == '-';
    int start = negative ? from + 1 : from;
    int length = to - start;
    if (length < 1 || length > 18 || (bytes[start] == '0' && length > 1)) {
      return NOT_PLAIN;
    }
    int head = ((length - 1) & 7) + 1;
    long value = digits(bytes, start, head);
    for (int at = start + head; at < to && value >= 0; at += Long.BYTES) {
      long next = digits(bytes, at, Long.BYTES);
      value = next < 0 ? -1 : value * 100_000_000 + next;
    }
    return value < 0 ? NOT_PLAIN : negative ? -value : value;
  }

  /** Returns the value of one to eight digits, or -1. */
  private static long digits(byte[] bytes, int from, int count) {
    long word = ((long) LONGS.get(bytes, from) ^ (ONES * '0')) << (Long.SIZE - Byte.SIZE * count);
    if ((((word + ONES * 0x76) | word) & HIGH_BITS) != 0) {
      return -1;
    }
    word = (word * 10 + (word >>> 8)) & 0x00FF00FF00FF00FFL;
    word = (word * 100 + (word >>> 16)) & 0x0000FFFF0000FFFFL;
    return (word * 10_000 + (word >>> 32)) & 0xFFFFFFFFL;
  }
}
