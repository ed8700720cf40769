package org.calcitempc.internal.files.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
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
  record Piece(int index, byte[] bytes, int length, boolean last, @Nullable RowFault fault)
      implements Serializable {}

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
    byte[] bytes = reusable.length >= size + Swar.PADDING ? reusable : allocate(size);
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
      bytes = Arrays.copyOf(bytes, size + Swar.PADDING);
    }
  }

  private byte[] allocate(int size) {
    // The slack lets the buffer be used again, whatever part of a row the next piece starts with.
    return new byte[size + blockBytes / 16 + Swar.PADDING];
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
    int quotes = dialect.quoting() ? countRegularQuotes(bytes, length) : 0;
    for (int at = length - 1; at >= 0 && quotes >= 0; at--) {
      // A final CR may be half of a CRLF.
      boolean lineEnd = bytes[at] == '\n' || (bytes[at] == '\r' && at < length - 1);
      if (lineEnd && quotes % 2 == 0) {
        return at + 1;
      }
      quotes -= quotes > 0 && bytes[at] == '"' ? 1 : 0;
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

  /**
   * Returns the number of quotes if they open and close fields in turn; or -1 if one may be part of
   * an unquoted value or of a comment.
   */
  private int countRegularQuotes(byte[] bytes, int length) {
    int quotes = 0;
    int at = Swar.indexOf(bytes, 0, length, (byte) '"');
    for (; at < length; at = Swar.indexOf(bytes, at + 1, length, (byte) '"')) {
      boolean opens = quotes++ % 2 == 0;
      if (opens
          && !isLineStart(bytes, at)
          && bytes[at - 1] != dialect.separator()
          && bytes[at - 1] != '"') {
        return -1;
      }
    }
    boolean comments =
        quotes > 0
            && Swar.mayContain(bytes, length, '#', '%')
            && (startsALine(bytes, length, '#') || startsALine(bytes, length, '%'));
    return comments ? -1 : quotes;
  }

  private static boolean startsALine(byte[] bytes, int length, char mark) {
    int at = Swar.indexOf(bytes, 0, length, (byte) mark);
    while (at < length && !isLineStart(bytes, at)) {
      at = Swar.indexOf(bytes, at + 1, length, (byte) mark);
    }
    return at < length;
  }

  private static boolean isLineStart(byte[] bytes, int at) {
    return at == 0 || bytes[at - 1] == '\n' || bytes[at - 1] == '\r';
  }
}
