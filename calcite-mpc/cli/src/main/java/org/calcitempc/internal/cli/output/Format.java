package org.calcitempc.internal.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A way to write rows. None holds more than a bounded number of them. */
public enum Format {
  /** Aligned columns, whose widths are those of the first rows. */
  TABLE,
  /** RFC 4180 with a header. NULL is an empty field, and empty text is {@code ""}. */
  CSV,
  /** An array with an object per row, each on a line of its own. */
  JSON;

  private static final int SAMPLE_ROWS = 1000;

  /** Returns the format that a file's extension suggests. */
  public static Format of(Path file) {
    String name = file.toString().toUpperCase(Locale.ROOT);
    return Arrays.stream(values()).filter(f -> name.endsWith("." + f)).findAny().orElse(TABLE);
  }

  /** Writes all rows. A query that fails before its first row leaves nothing in the stream. */
  public void write(Rows rows, OutputStream out) throws IOException, SQLException {
    Writer writer = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
    switch (this) {
      case TABLE -> table(rows, writer);
      case CSV -> csv(rows, writer);
      case JSON -> json(rows, writer);
    }
    writer.flush();
  }

  /** Returns a writer of the CSV dialect that {@link #CSV} has. The caller flushes it. */
  public static CsvWriter csvWriter(Writer writer) {
    return CsvWriter.builder()
        .lineDelimiter(LineDelimiter.LF)
        .quoteStrategy(QuoteStrategies.EMPTY)
        .build(writer);
  }

  private static void table(Rows rows, Writer writer) throws IOException, SQLException {
    List<List<String>> sample = new ArrayList<>();
    var row = rows.next();
    for (; row != null && sample.size() < SAMPLE_ROWS; row = rows.next()) {
      sample.add(cells(row));
    }
    if (rows.labels().equals(List.of("PLAN")) && sample.size() == 1) {
      // The result of EXPLAIN is one value, which is meant to be read as lines.
      sample = sample.get(0).get(0).lines().map(List::of).toList();
    }
    TextTable table =
        new TextTable(rows.labels(), sample, i -> rows.kinds().get(i) == Rows.Kind.NUMBER);
    writer.write(table.toString());
    for (; row != null; row = rows.next()) {
      writer.write(table.line(cells(row)));
    }
  }

  private static List<String> cells(@Nullable String[] row) {
    return Arrays.stream(row).map(cell -> cell == null ? "NULL" : cell).toList();
  }

  private static void csv(Rows rows, Writer writer) throws IOException, SQLException {
    CsvWriter csv = csvWriter(writer).writeRecord(rows.labels());
    for (var row = rows.next(); row != null; row = rows.next()) {
      csv.writeRecord(row);
    }
    csv.flush();
  }

  private static void json(Rows rows, Writer writer) throws IOException, SQLException {
    List<String> keys = Names.distinct(rows.labels());
    JsonGenerator json = new JsonFactory().createGenerator(writer).setRootValueSeparator(null);
    String separator = "\n";
    json.writeRaw('[');
    for (var row = rows.next(); row != null; row = rows.next()) {
      json.writeRaw(separator);
      separator = ",\n";
      json.writeStartObject();
      for (int i = 0; i < row.length; i++) {
        json.writeFieldName(keys.get(i));
        value(json, row[i], rows.kinds().get(i));
      }
      json.writeEndObject();
    }
    json.writeRaw("\n]\n");
    json.flush();
  }

  private static void value(JsonGenerator json, @Nullable String text, Rows.Kind kind)
      throws IOException {
    if (text == null) {
      json.writeNull();
    } else if (kind == Rows.Kind.BOOLEAN) {
      json.writeBoolean(Boolean.parseBoolean(text));
    } else if (kind == Rows.Kind.NUMBER && Character.isDigit(text.charAt(text.length() - 1))) {
      json.writeNumber(text);
    } else {
      // NaN and Infinity come here too, as JSON has no such numbers.
      json.writeString(text);
    }
  }
}
