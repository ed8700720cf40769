package org.calcitempc.internal.files.text;

import java.io.Serializable;
import java.util.List;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/**
 * Where the table is in a text file, and how its rows are written.
 *
 * @param names one per field of a full row
 * @param required how many fields a row must have; the others follow a trailing separator
 * @param offset where the first row of data starts
 * @param firstLine the number of that line, from 1
 * @param nullMarker a value that is NULL in any column
 * @param keepsEmptyText whether {@code ""} in a column of text is a value
 */
record Layout(
    TextInput input,
    Dialect dialect,
    boolean header,
    List<String> names,
    int required,
    long offset,
    long firstLine,
    EmptyRows emptyRows,
    @Nullable String nullMarker,
    boolean keepsEmptyText)
    implements Serializable {

  /** What becomes of a row whose fields are all empty. */
  enum EmptyRows {
    SKIP,
    KEEP,
    /** A row of NULLs, unless no data follows it and no other row has a NULL. */
    KEEP_INNER;

    /** In a table this narrow, a row of NULLs is likelier than a spreadsheet's spacer. */
    private static final int NARROW = 3;

    static EmptyRows of(Overrides overrides, int width) {
      if (overrides.has("empty-rows")) {
        return overrides.is("empty-rows", "keep") ? KEEP : SKIP;
      }
      return width > 1 && width <= NARROW ? KEEP_INNER : SKIP;
    }
  }

  /** Moves to the next row of data, and returns whether there is one. */
  boolean nextRow(Tokenizer row) {
    return nextRow(row, () -> {});
  }

  /** As {@link #nextRow(Tokenizer)}, and reports each skipped row that could be one of NULLs. */
  boolean nextRow(Tokenizer row, Runnable onEmptyRow) {
    while (row.next()) {
      boolean fits = fits(row.count());
      if (row.isEmpty(0) ? isBlank(row, fits) : isRemark(row, fits)) {
        if (fits && row.isEmpty(0)) {
          onEmptyRow.run();
        }
        continue;
      }
      if (!fits) {
        throw misfit(row);
      }
      return true;
    }
    return false;
  }

  /** Returns whether a row may have this many fields. */
  boolean fits(int fields) {
    return fields >= required && fields <= names.size();
  }

  private boolean isBlank(Tokenizer row, boolean fits) {
    // In a table of one column, "" is how writers tell NULL from an empty line.
    boolean kept = emptyRows != EmptyRows.SKIP || (names.size() == 1 && row.isQuoted(0));
    return row.isAllEmpty() && !(fits && kept);
  }

  /** Recognises a comment that cannot be a row, a Markdown fence, and the end mark of DOS. */
  private boolean isRemark(Tokenizer row, boolean fits) {
    byte first = row.bytes()[row.start(0)];
    if (first >= '0' && first <= '9' || row.isQuoted(0)) {
      return false;
    }
    if (first == '#' || first == '%') {
      return !fits && dialect.comments() != Dialect.Comments.NONE;
    }
    return row.count() == 1
        && (Text.spells(row.bytes(), row.start(0), row.end(0), "```")
            || Text.spells(row.bytes(), row.start(0), row.end(0), "\u001A"));
  }

  private RowFault misfit(Tokenizer row) {
    String problem =
        "expected %d %s but found %d (the separator is %s)"
            .formatted(
                required, required == 1 ? "field" : "fields", row.count(), dialect.separatorName());
    int column = Math.min(row.count(), names.size());
    return new RowFault(row.rowLine(), column, problem, "the right 'separator' or 'skip'");
  }

  /** Returns whether a field is NULL, unless it is {@link #isEmptyText} in a column of text. */
  boolean isNull(Tokenizer row, int field) {
    return row.isEmpty(field)
        || row.isDumpedNull(field)
        || (nullMarker != null && nullMarker.equals(row.text(field)));
  }

  /** Returns whether a field is {@code ""} and the options tell that from NULL. */
  boolean isEmptyText(Tokenizer row, int field) {
    return keepsEmptyText && field < row.count() && row.isEmpty(field) && row.isQuoted(field);
  }

  MpcException error(RowFault fault, long blockLine) {
    return fault.toError(input, blockLine, names);
  }
}
