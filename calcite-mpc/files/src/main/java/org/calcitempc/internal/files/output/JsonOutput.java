package org.calcitempc.internal.files.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.Writer;
import java.sql.SQLException;
import java.util.List;
import org.calcitempc.internal.table.Names;
import org.jspecify.annotations.Nullable;

/** Writes an object for each row, on a line of its own. */
final class JsonOutput {
  private JsonOutput() {}

  static void write(TextRows rows, Writer writer, boolean inArray)
      throws IOException, SQLException {
    List<String> keys = Names.distinct(rows.labels());
    JsonGenerator json = new JsonFactory().createGenerator(writer).setRootValueSeparator(null);
    json.writeRaw(inArray ? "[" : "");
    for (var row = rows.next(); row != null; row = rows.next()) {
      if (inArray) {
        json.writeRaw(rows.count() == 1 ? "\n" : ",\n");
      }
      json.writeStartObject();
      for (int i = 0; i < row.length; i++) {
        json.writeFieldName(keys.get(i));
        value(json, row[i], rows.kinds().get(i));
      }
      json.writeEndObject();
      json.writeRaw(inArray ? "" : "\n");
    }
    json.writeRaw(inArray ? "\n]\n" : "");
    json.flush();
  }

  private static void value(JsonGenerator json, @Nullable String text, TextRows.Kind kind)
      throws IOException {
    if (text == null) {
      json.writeNull();
    } else if (kind == TextRows.Kind.BOOLEAN) {
      json.writeBoolean(Boolean.parseBoolean(text));
    } else if (kind == TextRows.Kind.NUMBER && Character.isDigit(text.charAt(text.length() - 1))) {
      json.writeNumber(text);
    } else {
      // NaN and Infinity come here too, as JSON has no such numbers.
      json.writeString(text);
    }
  }
}
