package org.calcitempc.internal.files.output;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.sql.SQLException;

/** Writes delimited text. */
public final class CsvOutput {
  /** Quotes text that a reader would take for NULL or for a comment, or would trim. */
  private static final QuoteStrategy AMBIGUOUS =
      new QuoteStrategy() {
        @Override
        public boolean quoteEmpty(int line, int field) {
          return true;
        }

        @Override
        public boolean quoteValue(int line, int field, String text) {
          return text.charAt(0) <= ' '
              || text.charAt(text.length() - 1) <= ' '
              || text.equals("\\N")
              || (field == 0 && text.charAt(0) == '%');
        }
      };

  private CsvOutput() {}

  /** Returns a writer of records, which the caller flushes. */
  public static CsvWriter records(Writer writer, char delimiter) {
    return CsvWriter.builder()
        .fieldSeparator(delimiter)
        .lineDelimiter(LineDelimiter.LF)
        .quoteStrategy(AMBIGUOUS)
        .build(writer);
  }

  static void write(TextRows rows, Writer writer, char delimiter, boolean header)
      throws IOException, SQLException {
    CsvWriter csv = records(writer, delimiter);
    try {
      if (header) {
        csv.writeRecord(rows.labels());
      }
      for (var row = rows.next(); row != null; row = rows.next()) {
        csv.writeRecord(row);
      }
    } catch (UncheckedIOException e) {
      throw requireNonNull(e.getCause());
    }
    csv.flush();
  }
}
