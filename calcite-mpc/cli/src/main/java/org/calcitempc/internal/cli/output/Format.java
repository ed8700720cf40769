package org.calcitempc.internal.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import org.calcitempc.internal.files.output.OutputFormat;
import org.calcitempc.internal.files.output.ResultWriter;
import org.calcitempc.internal.files.output.TextRows;
import org.jspecify.annotations.Nullable;

/** The values of {@code --format}: a table for people, or one of the formats of files. */
public enum Format {
  /** Aligned columns, whose widths are those of the first rows. */
  TABLE,
  CSV,
  TSV,
  JSON,
  JSONL,
  PARQUET;

  private static final int SAMPLE_ROWS = 1000;

  /** Returns the format that a file's extension suggests. */
  public static Format of(Path file) {
    return OutputFormat.of(file).map(format -> valueOf(format.name())).orElse(TABLE);
  }

  /** Returns what prints results in this format, to stdout or to the given file. */
  public Printer printer(@Nullable Path file, boolean spreadsheetSafe) {
    return this == TABLE
        ? Format::table
        : new ResultWriter(OutputFormat.valueOf(name()), file).spreadsheetSafe(spreadsheetSafe)
            ::write;
  }

  private static void table(ResultSet result, OutputStream out, LongConsumer counter)
      throws IOException, SQLException {
    TextRows rows = TextRows.of(result, false, counter);
    List<List<String>> sample = new ArrayList<>();
    var row = rows.next();
    for (; row != null && sample.size() < SAMPLE_ROWS; row = rows.next()) {
      sample.add(cells(row));
    }
    if (rows.labels().equals(List.of("PLAN")) && sample.size() == 1) {
      // The result of EXPLAIN is one value, which is meant to be read as lines.
      sample = sample.get(0).get(0).lines().map(List::of).toList();
    }
    TextTable table = new TextTable(rows.labels(), sample, rows::isNumber);
    Writer writer = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
    writer.write(table.toString());
    for (; row != null; row = rows.next()) {
      writer.write(table.line(cells(row)));
    }
    writer.flush();
  }

  private static List<String> cells(@Nullable String[] row) {
    return Arrays.stream(row).map(cell -> cell == null ? "NULL" : cell).toList();
  }

  /** Writes all rows of a result, and tells a counter how far it has come. */
  @FunctionalInterface
  public interface Printer {
    void print(ResultSet result, OutputStream out, LongConsumer counter)
        throws IOException, SQLException;
  }
}
