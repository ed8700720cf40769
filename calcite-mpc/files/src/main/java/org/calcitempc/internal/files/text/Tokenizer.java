package org.calcitempc.internal.files.text;

import java.util.Arrays;
import java.util.function.IntConsumer;
import org.calcitempc.internal.files.format.Field;

/**
 * Finds the rows and fields of a buffer, without copying them. A field's range leaves out its
 * quotes and, unless it is quoted, the spaces around it. Comment lines are passed over.
 */
final class Tokenizer {
  static final int MAX_FIELD_BYTES = 1 << 20;

  private static final String NO_QUOTES = "'quote = none'";
  private static final int INCOMPLETE = -1;
  private static final long QUOTES = Swar.repeat((byte) '"');

  // How a field is written. An escaped one is quoted and has a doubled quote inside.
  private static final byte PLAIN = 0;
  private static final byte QUOTED = 1;
  private static final byte ESCAPED = 2;

  private final Dialect dialect;
  private final byte separator;
  private final long separators;
  private final boolean spaced;
  private final boolean quoting;
  private byte[] bytes = {};
  private IntConsumer onComment = fields -> {};
  private int limit;
  private boolean complete;
  private int position;
  private int lines;
  private int rowLine;
  private int rowStart;
  private int count;
  private int[] starts = new int[16];
  private int[] ends = new int[16];
  private byte[] forms = new byte[16];

  Tokenizer(Dialect dialect) {
    this.dialect = dialect;
    this.separator = dialect.separator();
    this.separators = Swar.repeat(separator);
    this.quoting = dialect.quoting();
    this.spaced = separator == ' ';
  }

  /**
   * Starts on a buffer, which must have {@link Swar#PADDING} spare bytes.
   *
   * @param whole whether the text ends with a whole row; if not, the part of a row is left unread
   */
  void reset(byte[] buffer, int from, int to, boolean whole) {
    bytes = buffer;
    position = from;
    limit = to;
    complete = whole;
    lines = 0;
    // Every scan stops at a line end, so that none needs to watch for the limit.
    buffer[to] = '\n';
  }

  /** Moves to the next row, and returns whether there is one. An empty line is one empty field. */
  boolean next() {
    while (position < limit) {
      rowStart = position;
      rowLine = lines;
      count = 0;
      byte first = bytes[position];
      boolean comment = (first == '#' && isComment()) || (first == '%' && isPercentComment());
      int end = comment ? lineEnd(position) : fields();
      if (end == INCOMPLETE || !endLine(end)) {
        lines = rowLine;
        return false;
      }
      if (!comment) {
        return true;
      }
      onComment.accept(countSeparators(rowStart, end) + 1);
    }
    return false;
  }

  /** Has each comment line reported from now on, with the number of fields that it would have. */
  void onComment(IntConsumer listener) {
    onComment = listener;
  }

  private int countSeparators(int from, int to) {
    int found = 0;
    for (int at = from + 1; at < to; at++) {
      boolean inRun = spaced && (endsField(bytes[at + 1]) || at + 1 == to);
      found += endsField(bytes[at]) && !inRun ? 1 : 0;
    }
    return found;
  }

  private boolean isComment() {
    byte after = bytes[position + 1];
    if (dialect.comments() == Dialect.Comments.NONE || (after == separator && after > ' ')) {
      return false;
    }
    if (after == '#' || (after >= 0 && after <= ' ' && (after != '\t' || after != separator))) {
      return true;
    }
    return dialect.comments() == Dialect.Comments.ALL
        && !Text.isSpreadsheetError(Text.decode(bytes, position, fieldEnd(position)));
  }

  private boolean isPercentComment() {
    byte after = bytes[position + 1];
    return dialect.percent() && (after != separator || after <= ' ');
  }

  /** Passes over the current line, whatever it holds, and returns whether it was whole. */
  boolean skipLine() {
    return position < limit && endLine(lineEnd(position));
  }

  private int lineEnd(int from) {
    int at = from;
    while (!isLineEnd(bytes[at])) {
      at++;
    }
    return at;
  }

  private boolean endLine(int at) {
    boolean carriageReturn = bytes[at] == '\r';
    if (!complete && at >= limit - (carriageReturn ? 1 : 0)) {
      return false;
    }
    position = Math.min(limit, at + (carriageReturn && bytes[at + 1] == '\n' ? 2 : 1));
    lines++;
    return true;
  }

  /** Reads the fields of a row, and returns where its line ends. */
  private int fields() {
    int at = position;
    while (true) {
      at = usualFields(at);
      if (at < 0) {
        return ~at;
      }
      int start = at;
      while (isPadding(bytes[at])) {
        at++;
      }
      if (spaced && count > 0 && isLineEnd(bytes[at])) {
        return at;
      }
      if (bytes[at] == '"' && quoting) {
        at = quotedField(at + 1);
        if (at == INCOMPLETE) {
          return INCOMPLETE;
        }
      } else {
        at = plainField(dialect.verbatim() && !spaced ? start : at);
      }
      if (isLineEnd(bytes[at])) {
        return at;
      }
      at++;
    }
  }

  /**
   * Reads fields for as long as they have no padding and no doubled quote.
   *
   * @return where the next field starts, or the complement of where the line ends
   */
  private int usualFields(int from) {
    byte[] text = bytes;
    int at = from;
    int found = count;
    while (found < starts.length) {
      int start = at;
      int end;
      int stop;
      boolean usual;
      // Two branches, which are predicted, where one body would wait for the first byte.
      if (text[at] == '"' && quoting) {
        end = Swar.find(text, ++start, QUOTES);
        stop = end + 1;
        usual = text[end] == '"';
      } else {
        end = Swar.find(text, start, separators);
        stop = end;
        usual = end == start ? !spaced : text[start] != ' ' && text[end - 1] != ' ';
      }
      byte next = text[stop];
      if (!usual || (next != separator && !isLineEnd(next)) || end - start > MAX_FIELD_BYTES) {
        break;
      }
      starts[found] = start;
      ends[found] = end;
      forms[found++] = stop > end ? QUOTED : PLAIN;
      at = stop + 1;
      if (isLineEnd(next)) {
        count = found;
        return ~stop;
      }
    }
    count = found;
    return at;
  }

  private int plainField(int start) {
    int stop = fieldEnd(start);
    int end = stop;
    while (end > start && isPadding(bytes[end - 1]) && !dialect.verbatim()) {
      end--;
    }
    add(start, end, PLAIN);
    return stop;
  }

  private int fieldEnd(int from) {
    int at = Swar.find(bytes, from, separators);
    while (!endsField(bytes[at])) {
      at = Swar.find(bytes, at + 1, separators);
    }
    return at;
  }

  private int quotedField(int start) {
    int firstLine = lines;
    byte form = QUOTED;
    int at = Swar.find(bytes, start, QUOTES);
    while (at < limit && (bytes[at] != '"' || bytes[at + 1] == '"')) {
      if (bytes[at] == '\n' || (bytes[at] == '\r' && (bytes[at + 1] != '\n'))) {
        lines++;
      }
      form = bytes[at] == '"' ? ESCAPED : form;
      at = Swar.find(bytes, at + (bytes[at] == '"' ? 2 : 1), QUOTES);
    }
    if (at >= limit) {
      if (complete || at - start > MAX_FIELD_BYTES) {
        String within = complete ? "" : " within the limit of 1 MiB for a field";
        throw new RowFault(firstLine, count, "the quote is not closed" + within, NO_QUOTES);
      }
      return INCOMPLETE;
    }
    add(start, at++, form);
    while (!endsField(bytes[at]) && isPadding(bytes[at])) {
      at++;
    }
    if (!endsField(bytes[at])) {
      String problem = "text follows the closing quote (a quote inside quotes is written twice)";
      throw new RowFault(firstLine, count - 1, problem, NO_QUOTES);
    }
    return at;
  }

  private void add(int start, int end, byte form) {
    if (end - start > MAX_FIELD_BYTES) {
      throw new RowFault(rowLine, count, "the field is longer than the limit of 1 MiB", null);
    }
    if (count == starts.length) {
      grow();
    }
    starts[count] = start;
    ends[count] = end;
    forms[count++] = form;
  }

  private void grow() {
    if (count == Field.MAX_COUNT) {
      throw new RowFault(
          rowLine, count, "the row has more than the limit of " + count + " columns", null);
    }
    int length = Math.min(2 * count, Field.MAX_COUNT);
    starts = Arrays.copyOf(starts, length);
    ends = Arrays.copyOf(ends, length);
    forms = Arrays.copyOf(forms, length);
  }

  private boolean isPadding(byte b) {
    return b == ' ' || (b == '\t' && separator != '\t');
  }

  private boolean endsField(byte b) {
    return b == separator || isLineEnd(b) || (spaced && b == '\t');
  }

  private static boolean isLineEnd(byte b) {
    return b == '\n' || b == '\r';
  }

  byte[] bytes() {
    return bytes;
  }

  /** Returns where the first unread row starts. */
  int position() {
    return position;
  }

  /** Returns how many lines precede {@link #position}. */
  int lines() {
    return lines;
  }

  int rowStart() {
    return rowStart;
  }

  int rowLine() {
    return rowLine;
  }

  int count() {
    return count;
  }

  int start(int field) {
    return starts[field];
  }

  int end(int field) {
    return ends[field];
  }

  boolean isQuoted(int field) {
    return forms[field] != PLAIN;
  }

  /** Returns whether a field's range holds a doubled quote that stands for one. */
  boolean isEscaped(int field) {
    return forms[field] == ESCAPED;
  }

  /** Returns whether a field is empty, or lies past the end of the row. */
  boolean isEmpty(int field) {
    return field >= count || starts[field] == ends[field];
  }

  boolean isAllEmpty() {
    for (int field = 0; field < count; field++) {
      if (!isEmpty(field)) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether a field is {@link Text#DUMPED_NULL} without quotes. */
  boolean isDumpedNull(int field) {
    int start = starts[field];
    return bytes[start] == '\\'
        && bytes[start + 1] == 'N'
        && ends[field] == start + 2
        && !isQuoted(field);
  }

  /** Returns whether spaces around a field were left out of its range. */
  boolean isTrimmed(int field) {
    int start = starts[field];
    return !spaced
        && (isPadding(bytes[ends[field]]) || (start > rowStart && isPadding(bytes[start - 1])));
  }

  /** Returns whether {@link #text} replaces or drops characters within a field's range. */
  boolean isRewritten(int field) {
    if (dialect.verbatim()) {
      return false;
    }
    String written = Text.decode(bytes, starts[field], ends[field]);
    return !written.equals(Text.tidy(written, !isQuoted(field)));
  }

  String text(int field) {
    String text = Text.decode(bytes, starts[field], ends[field]);
    if (isEscaped(field)) {
      text = text.replace("\"\"", "\"");
    }
    return dialect.verbatim() || Swar.isAscii(bytes, starts[field], ends[field])
        ? text
        : Text.tidy(text, !isQuoted(field));
  }
}
