package org.calcitempc.internal.jdbc;

import com.google.common.collect.ImmutableMap;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverPropertyInfo;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.avatica.BuiltInConnectionProperty;
import org.apache.calcite.avatica.ConnectionProperty;
import org.apache.calcite.config.CalciteConnectionProperty;
import org.apache.calcite.sql.fun.SqlLibrary;
import org.calcitempc.internal.parser.AnalystParser;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.sql.Spelling;
import org.calcitempc.internal.statement.OptionValues;
import org.calcitempc.internal.statement.Settings;
import org.calcitempc.internal.table.DataPaths;
import org.calcitempc.internal.table.FileAccess;

/**
 * The keys of a connection, parsed once.
 *
 * @param calcite the properties to hand to Calcite
 */
public record ConnectionOptions(Settings settings, FileAccess files, Properties calcite) {
  private static final Map<String, String> OWN_KEYS =
      ImmutableMap.<String, String>builder()
          .put("data", "Folders or files, joined as in a class path; each data file is a table")
          .put("fileAccess", "Which paths SQL may name: data or any")
          .put("servers", "The servers of the model, 1 to 65536")
          .put("threads", "The threads that work on a join")
          .put("strategy", "auto, hypercube, one_round, multi_round, binary or off")
          .put("roundCost", "The tuples of load that one more round is worth")
          .put("memory", "The budget for a statement's working data, such as 64m or 2g")
          .put("spillDirectory", "Where a statement that exceeds its budget writes")
          .put("seed", "Seeds the hash functions")
          .put("engine", "threads or spark")
          .put("sparkMaster", "The master URL for engine=spark")
          .buildOrThrow();

  /** Tools send these to every driver. */
  private static final List<String> CREDENTIALS = List.of("user", "password");

  private static final String PARSER = AnalystParser.class.getName() + "#FACTORY";

  private static final String BABEL_PARSER =
      "org.apache.calcite.sql.parser.babel.SqlBabelParserImpl";

  private static final List<ConnectionProperty> CALCITE_KEYS =
      Stream.<ConnectionProperty>concat(
              Stream.of(CalciteConnectionProperty.values()),
              Stream.of(BuiltInConnectionProperty.values()))
          .toList();

  static ConnectionOptions parse(Properties given) {
    Map<String, String> own = new HashMap<>();
    Properties calcite = new Properties();
    Map<String, String> all = new TreeMap<>();
    given.stringPropertyNames().forEach(key -> all.put(key, given.getProperty(key)));
    given.forEach((key, value) -> all.put(key.toString(), value.toString()));
    all.forEach(
        (key, value) -> {
          Optional<String> ownKey =
              OWN_KEYS.keySet().stream().filter(key::equalsIgnoreCase).findFirst();
          if (ownKey.isPresent()) {
            own.put(ownKey.get(), value);
          } else {
            calcite.setProperty(calciteKey(key, value), value);
          }
        });
    List<Path> data =
        value(own, "data", DataPaths::expand).orElse(List.of()).stream()
            .map(
                text ->
                    OptionValues.path(
                        "data",
                        text,
                        "a folder or a file that exists, or a glob that matches one",
                        Files::exists))
            .toList();
    FileAccess files =
        new FileAccess(
            value(own, "fileAccess", OptionValues::fileAccess).orElse(FileAccess.Scope.DATA), data);
    if (hasFiles(files)) {
      calcite.putIfAbsent("caseSensitive", "false");
      calcite.putIfAbsent("metaTableFactory", ReadableTables.class.getName());
      calcite.putIfAbsent("conformance", "BABEL");
      calcite.putIfAbsent("parserFactory", PARSER);
      if (!calcite.containsKey("lex")) {
        calcite.putIfAbsent("unquotedCasing", "UNCHANGED");
      }
    }
    if (calcite.getProperty("parserFactory", "").startsWith(BABEL_PARSER) && !hasBabel()) {
      calcite.setProperty("parserFactory", PARSER);
    }
    return new ConnectionOptions(settings(own), files, calcite);
  }

  /**
   * Returns whether SQL can reach any file, and so has the forgiving meaning that goes with them.
   */
  boolean hasFiles() {
    return hasFiles(files);
  }

  private static boolean hasFiles(FileAccess files) {
    return !files.data().isEmpty() || files.scope() == FileAccess.Scope.ANY;
  }

  /** Release 0.1.0 came with Babel, so a URL may name it. Our parser reads the same queries. */
  private static boolean hasBabel() {
    return ConnectionOptions.class.getResource("/" + BABEL_PARSER.replace('.', '/') + ".class")
        != null;
  }

  private static Settings settings(Map<String, String> own) {
    Settings.Builder settings = Settings.DEFAULT.toBuilder().sparkMaster(own.get("sparkMaster"));
    value(own, "strategy", OptionValues::strategy).ifPresent(settings::strategy);
    value(own, "servers", OptionValues::servers).ifPresent(settings::servers);
    value(own, "threads", OptionValues::threads).ifPresent(settings::threads);
    value(own, "roundCost", OptionValues::roundCost).ifPresent(settings::roundCost);
    value(own, "memory", OptionValues::memory).ifPresent(settings::memory);
    value(own, "seed", OptionValues::seed).ifPresent(settings::seed);
    value(own, "engine", OptionValues::engine).ifPresent(settings::engine);
    value(
            own,
            "spillDirectory",
            text ->
                OptionValues.path(
                    "spillDirectory", text, "a folder that exists", Files::isDirectory))
        .ifPresent(settings::spillDirectory);
    return settings.build();
  }

  private static <T> Optional<T> value(
      Map<String, String> own, String key, Function<String, T> parser) {
    return Optional.ofNullable(own.get(key)).map(parser);
  }

  /** Returns Calcite's spelling of a key, having checked the value, which Calcite would do late. */
  private static String calciteKey(String key, String value) {
    if (key.startsWith("schema.") || CREDENTIALS.contains(key.toLowerCase(Locale.ROOT))) {
      return key;
    }
    for (ConnectionProperty property : CALCITE_KEYS) {
      if (key.equalsIgnoreCase(property.camelName()) || key.equalsIgnoreCase(property.name())) {
        check(property, value);
        return property.camelName();
      }
    }
    List<String> known =
        Stream.concat(
                OWN_KEYS.keySet().stream(),
                CALCITE_KEYS.stream().map(ConnectionProperty::camelName))
            .toList();
    throw new MpcException(
        "Unknown key '"
            + key
            + "'"
            + Spelling.suggestion(key, known).orElse(".")
            + " The keys are "
            + String.join(", ", OWN_KEYS.keySet())
            + ", and Calcite's own, such as model, lex and fun");
  }

  private static void check(ConnectionProperty property, String value) {
    List<String> allowed =
        switch (property.type()) {
          case BOOLEAN -> List.of("true", "false");
          case ENUM ->
              Stream.of(property.valueClass().getEnumConstants())
                  .map(constant -> ((Enum<?>) constant).name())
                  .toList();
          default -> List.of();
        };
    if (!allowed.isEmpty() && allowed.stream().noneMatch(value::equalsIgnoreCase)) {
      throw OptionValues.bad(property.camelName(), value, "one of " + String.join(", ", allowed));
    }
    if (property == CalciteConnectionProperty.FUN) {
      for (String library : value.split(",", -1)) {
        if (!library.isEmpty() && SqlLibrary.of(library) == null) {
          throw OptionValues.bad(
              "fun",
              value,
              "a list of "
                  + Stream.of(SqlLibrary.values())
                      .map(known -> known.fun)
                      .collect(Collectors.joining(", ")));
        }
      }
    }
  }

  /** Lists every key, for a tool's connection dialog. */
  public static DriverPropertyInfo[] describe(Properties given) {
    return Stream.concat(
            OWN_KEYS.keySet().stream(), CALCITE_KEYS.stream().map(ConnectionProperty::camelName))
        .distinct()
        .map(
            key -> {
              DriverPropertyInfo info = new DriverPropertyInfo(key, given.getProperty(key));
              info.description = OWN_KEYS.get(key);
              return info;
            })
        .toArray(DriverPropertyInfo[]::new);
  }
}
