package org.calcitempc.internal.files.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/** The settings in a text file's options file, which replace what would be detected. */
public final class Overrides {
  private static final String SUFFIX = ".options";
  private static final String TYPE = "type.";
  private static final int MAX_BYTES = 1 << 20;
  private static final Map<String, List<String>> CHOICES =
      Map.of(
          "header", List.of("true", "false"),
          "quote", List.of("double", "none"),
          "comments", List.of("true", "false"),
          "decimal", List.of("point", "comma"),
          "dates", List.of("dmy", "mdy"),
          "empty-rows", List.of("skip", "keep"),
          "empty-text", List.of("null", "keep"),
          "units", List.of("skip", "keep"),
          "totals", List.of("skip", "keep"),
          "text", List.of("tidy", "verbatim"));
  private static final Set<String> FREE_KEYS = Set.of("separator", "encoding", "skip", "null");

  private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Set<String> asText = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

  /** The options file that was read last, which errors name. */
  private Path file;

  private Overrides(Path file) {
    this.file = file;
  }

  /** Returns where the options of a data file are, if it has any. */
  public static Path fileOf(Path data) {
    return data.resolveSibling(data.getFileName() + SUFFIX);
  }

  public static boolean isOptionsFile(Path file) {
    return file.toString().endsWith(SUFFIX);
  }

  /** Returns the end of an error message that tells the user which option to set. */
  static String advice(Object data, String setting) {
    return "put " + setting + " in " + data + SUFFIX;
  }

  /**
   * Reads the options of some paths, of which the later win.
   *
   * @param asText columns that are text, if the file has them
   */
  public static Overrides of(List<Path> data, List<String> asText) throws IOException {
    Overrides overrides = new Overrides(fileOf(data.get(0)));
    overrides.asText.addAll(asText);
    for (Path path : data) {
      if (Files.exists(fileOf(path))) {
        overrides.read(fileOf(path));
      }
    }
    return overrides;
  }

  private void read(Path options) throws IOException {
    file = options;
    try (InputStream in = TextInput.detect(file, null).open(0)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw invalid("an options file may hold at most 1 MiB");
      }
      Text.decode(bytes, 0, bytes.length).lines().map(String::strip).forEach(this::add);
    }
  }

  private void add(String line) {
    if (line.isEmpty() || line.startsWith("#")) {
      return;
    }
    int equals = line.startsWith(TYPE) ? line.lastIndexOf('=') : line.indexOf('=');
    if (equals < 0) {
      throw invalid("expected 'key = value' but found " + Text.quote(line));
    }
    String key = line.substring(0, equals).strip();
    String value = line.substring(equals + 1).strip();
    List<String> choices = CHOICES.get(key);
    if (choices == null && !FREE_KEYS.contains(key) && !key.startsWith(TYPE)) {
      Set<String> keys = new TreeSet<>(CHOICES.keySet());
      keys.addAll(FREE_KEYS);
      keys.add(TYPE + "<column>");
      throw invalid("unknown key " + Text.quote(key) + "; the keys are " + String.join(", ", keys));
    }
    if (choices != null && !choices.contains(value.toLowerCase(Locale.ROOT))) {
      throw invalid("'" + key + "' must be " + String.join(" or ", choices));
    }
    values.put(key, value);
  }

  boolean is(String key, String value) {
    return value.equalsIgnoreCase(values.get(key));
  }

  void setDefault(String key, String value) {
    values.putIfAbsent(key, value);
  }

  boolean has(String key) {
    return values.containsKey(key);
  }

  @Nullable String nullMarker() {
    return values.get("null");
  }

  @Nullable Charset encoding() {
    String name = values.get("encoding");
    try {
      return name == null ? null : Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw invalid("unknown encoding " + Text.quote(String.valueOf(name)));
    }
  }

  @Nullable Byte separator() {
    String value = values.get("separator");
    if (value == null) {
      return null;
    }
    Byte separator = Dialect.separatorNamed(value);
    if (separator == null) {
      throw invalid(
          "'separator' must be comma, semicolon, tab, pipe, space, none or an ASCII symbol");
    }
    return separator;
  }

  int skip() {
    String value = values.getOrDefault("skip", "0");
    if (!value.matches("[0-9]{1,6}")) {
      throw invalid("'skip' must be a number of lines below 1000000");
    }
    return Integer.parseInt(value);
  }

  /** Returns the types that are set, by the index of their column. */
  Map<Integer, ColumnType.Name> types(List<String> columns) {
    Map<Integer, ColumnType.Name> types = new HashMap<>();
    IntStream.range(0, columns.size())
        .filter(i -> asText.contains(columns.get(i)))
        .forEach(i -> types.put(i, ColumnType.Name.VARCHAR));
    values.forEach(
        (key, value) -> {
          if (key.startsWith(TYPE)) {
            types.put(indexOf(key.substring(TYPE.length()), columns), typeNamed(value));
          }
        });
    return types;
  }

  private int indexOf(String column, List<String> columns) {
    return IntStream.range(0, columns.size())
        .filter(i -> columns.get(i).equalsIgnoreCase(column))
        .findFirst()
        .orElseThrow(() -> invalid("no column " + Text.quote(column) + " among " + columns));
  }

  private ColumnType.Name typeNamed(String name) {
    List<ColumnType.Name> types =
        List.copyOf(EnumSet.range(ColumnType.Name.BOOLEAN, ColumnType.Name.VARCHAR));
    return types.stream()
        .filter(type -> type.name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(() -> invalid("unknown type " + Text.quote(name) + "; use one of " + types));
  }

  private MpcException invalid(String problem) {
    return new MpcException(file + ": " + problem);
  }
}
