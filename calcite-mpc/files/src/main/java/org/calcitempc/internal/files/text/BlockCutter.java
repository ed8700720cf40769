package org.calcitempc.internal.files.text;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Cuts a stream of text at the ends of rows, for threads that take one piece after another. */
final class BlockCutter {
  static final int MAX_ROW_BYTES = 16 << 20;

  private final InputStream in;
  private final Dialect dialect;
  private final int blockBytes;
  private byte[] rest = {};
  private int count;
  private boolean ended;

  /**
   * Whole rows at the start of a buffer.
   *
   * @param fault why no end of a row was found; such a piece is empty and the last
   */
  record Piece(int index, byte[] bytes, int length, boolean last, @Nullable RowFault fault) {}

  BlockCutter(InputStream in, Dialect dialect, int blockBytes) {
    this.in = in;
    this.dialect = dialect;
    this.blockBytes = blockBytes;
  }

  /** Returns the next piece, in the given buffer if that is large enough; or null at the end. */
  synchronized @Nullable Piece next(byte[] reusable) throws IOException {
    if (ended) {
      return null;
    }
    int size = rest.length + blockBytes;
    byte[] bytes = reusable.length >= size + Words.PADDING ? reusable : allocate(size);
    System.arraycopy(rest, 0, bytes, 0, rest.length);
    int length = rest.length;
    while (true) {
      length += in.readNBytes(bytes, length, size - length);
      if (length < size) {
        return last(bytes, length, null);
      }
      int end;
      try {
        end = endOfRows(bytes, length);
      } catch (RowFault fault) {
        return last(bytes, 0, fault);
      }
      if (end > 0) {
        rest = Arrays.copyOfRange(bytes, end, length);
        return new Piece(count++, bytes, end, false, null);
      }
      if (length >= MAX_ROW_BYTES) {
        return last(
            bytes, 0, new RowFault(0, 0, "the row is longer than the limit of 16 MiB", null));
      }
      size = Math.min(2 * size, MAX_ROW_BYTES);
      bytes = Arrays.copyOf(bytes, size + Words.PADDING);
    }
  }

  private byte[] allocate(int size) {
    // The slack lets the buffer be used again, whatever part of a row the next piece starts with.
    return new byte[size + blockBytes / 16 + Words.PADDING];
  }

  private Piece last(byte[] bytes, int length, @Nullable RowFault fault) {
    ended = true;
    return new Piece(count++, bytes, length, true, fault);
  }

  /** Makes {@link #next} return null from now on. */
  synchronized void stop() {
    ended = true;
  }

  /** Returns where the last whole row ends, or 0. Throws if the very first row is broken. */
  private int endOfRows(byte[] bytes, int length) {
    if (!dialect.quoting() || !Words.contains(bytes, length, (byte) '"')) {
      // A final CR may be half of a CRLF.
      for (int at = length - (bytes[length - 1] == '\r' ? 2 : 1); at >= 0; at--) {
        if (bytes[at] == '\n' || bytes[at] == '\r') {
          return at + 1;
        }
      }
    }
    // Only reading from the start tells whether a line break is inside quotes.
    Tokenizer rows = new Tokenizer(dialect);
    rows.reset(bytes, 0, length, false);
    int end = 0;
    try {
      while (rows.next()) {
        end = rows.position();
      }
      return rows.position();
    } catch (RowFault fault) {
      // The rows before it may hold an earlier fault, so they go first.
      if (end == 0) {
        throw fault;
      }
      return end;
    }
  }
}
