package org.calcitempc.internal.files.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.google.common.base.Utf8;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.calcitempc.internal.files.format.Field;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.Names;
import org.jspecify.annotations.Nullable;

/**
 * A file of JSON objects, alone or in an array, each of which is a row. A first pass finds the
 * keys. From then on the objects are turned into CSV as they are read, so that types are found and
 * stored as for any text.
 *
 * @param texts the columns that are text, whatever their values look like
 */
record JsonLines(Layout layout, Set<Integer> texts) implements Serializable {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();
  private static final Pattern ISO_DATE = Pattern.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}([T ].*)?");

  private static final Pattern OPENING = Pattern.compile("\\s*(\\[\\s*)?\\{\\s*\"");

  /** Goes by the extension if that names a format, and otherwise by how the text opens. */
  static boolean recognises(TextInput input, Overrides overrides) throws IOException {
    if (input.hasExtension("jsonl|ndjson")) {
      return true;
    }
    return !input.hasExtension(TextContents.EXTENSIONS)
        && !overrides.has("separator")
        && (input.hasExtension("json") || OPENING.matcher(input.head()).lookingAt());
  }

  static JsonLines read(TextInput input, @Nullable String nullMarker, Cancellation cancellation)
      throws IOException {
    Map<String, Boolean> isText = new LinkedHashMap<>();
    try (InputStream in = input.open(0);
        JsonParser json = JSON.createParser(in)) {
      try {
        while (nextObject(json)) {
          cancellation.check();
          addKeys(json, isText);
        }
      } catch (JsonProcessingException e) {
        throw new MpcException(
            "%s, line %d: %s"
                .formatted(
                    input.path(),
                    json.currentLocation().getLineNr(),
                    e.getOriginalMessage().replaceAll("\\[Source: .*?; (line: \\d+).*?]", "$1")),
            e);
      }
    }
    if (isText.isEmpty()) {
      throw new MpcException(input.path() + " has no object with a key");
    }
    List<String> keys = List.copyOf(isText.keySet());
    Layout layout =
        new Layout(
            input.asRowsOf(keys),
            new Dialect((byte) ',', true, Dialect.Comments.NONE, false, true),
            false,
            Names.distinct(keys),
            keys.size(),
            0,
            1,
            Layout.EmptyRows.KEEP,
            nullMarker,
            true);
    return new JsonLines(
        layout,
        IntStream.range(0, keys.size())
            .filter(i -> isText.getOrDefault(keys.get(i), false))
            .boxed()
            .collect(Collectors.toSet()));
  }

  private static boolean nextObject(JsonParser json) throws IOException {
    JsonToken token = json.nextToken();
    while (token == JsonToken.END_ARRAY
        || (token == JsonToken.START_ARRAY && json.getParsingContext().getParent().inRoot())) {
      token = json.nextToken();
    }
    if (token != null && token != JsonToken.START_OBJECT) {
      throw new JsonParseException(
          json, "expected an object but found " + Text.quote(json.getText()));
    }
    return token != null;
  }

  private static void addKeys(JsonParser json, Map<String, Boolean> isText) throws IOException {
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      boolean quoted =
          json.nextToken() == JsonToken.VALUE_STRING || json.currentToken().isStructStart();
      String value = quoted ? valueOf(json) : "";
      try {
        if (Utf8.encodedLength(value) > Tokenizer.MAX_FIELD_BYTES) {
          throw new JsonParseException(json, "a value is longer than the limit of 1 MiB");
        }
      } catch (IllegalArgumentException e) {
        throw new JsonParseException(json, "a string has half of a surrogate pair", e);
      }
      isText.merge(key, quoted && !ISO_DATE.matcher(value).matches(), Boolean::logicalOr);
      if (isText.size() > Field.MAX_COUNT) {
        throw new JsonParseException(
            json, "there are more than the limit of " + Field.MAX_COUNT + " keys");
      }
    }
  }

  /** Returns the current value: a number as it is written, and an array or object as JSON. */
  private static String valueOf(JsonParser json) throws IOException {
    if (!json.currentToken().isStructStart()) {
      return json.getText();
    }
    StringWriter text = new StringWriter();
    try (JsonGenerator out = JSON.createGenerator(text)) {
      do {
        if (json.currentToken().isNumeric()) {
          out.writeNumber(json.getText());
        } else {
          out.copyCurrentEvent(json);
        }
      } while (!out.getOutputContext().inRoot() && json.nextToken() != null);
    }
    return text.toString();
  }

  /** The objects of a stream as lines of CSV. */
  static final class CsvStream extends ConvertedStream {
    private final JsonParser json;
    private final Map<String, Integer> columns = new HashMap<>();

    CsvStream(InputStream in, List<String> keys) throws IOException {
      super(in);
      json = JSON.createParser(in);
      keys.forEach(key -> columns.put(key, columns.size()));
    }

    @Override
    @Nullable String convertNext() throws IOException {
      if (!nextObject(json)) {
        return null;
      }
      String[] fields = new String[columns.size()];
      Arrays.fill(fields, "");
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        Integer column = columns.get(key);
        if (column == null) {
          throw new IOException("it changed while it was being read");
        }
        JsonToken token = json.nextToken();
        if (token == JsonToken.VALUE_STRING || token.isStructStart()) {
          fields[column] = '"' + valueOf(json).replace("\"", "\"\"") + '"';
        } else if (token != JsonToken.VALUE_NULL) {
          fields[column] = json.getText();
        }
      }
      return String.join(",", fields) + '\n';
    }
  }
}
