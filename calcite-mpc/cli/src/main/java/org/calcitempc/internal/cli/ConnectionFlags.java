package org.calcitempc.internal.cli;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.calcitempc.internal.files.format.LoadProgress;
import org.calcitempc.internal.runtime.JoinProgress;
import org.calcitempc.internal.table.DataPaths;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A flag for each key of the JDBC driver. The driver checks the values. */
@SuppressWarnings("NullAway.Init")
final class ConnectionFlags {
  private static final String DATA = "data";
  private static final String FILE_ACCESS = "fileAccess";
  private static final String URL = "jdbc:mpc:";

  private static final List<Key> KEYS =
      List.of(
          new Key(
              DATA,
              "PATH",
              "A folder, a file, a glob, or - for stdin. Each data file is a table. May be repeated."),
          new Key(FILE_ACCESS, "WHICH", "The paths that SQL may name: any (default) or data."),
          new Key("servers", "P", "Servers to spread a join over, 1 to 65536."),
          new Key("threads", "N", "Threads to work with. Default: all processors."),
          new Key(
              "strategy",
              "NAME",
              "auto (default), hypercube, one_round, multi_round, binary or off."),
          new Key("roundCost", "TUPLES", "The load that one more round is worth to auto."),
          new Key("memory", "SIZE", "Such as 64m or 2g. A statement that needs more goes to disk."),
          new Key("spillDirectory", "DIR", "Where it goes. Default: the temporary folder."),
          new Key("seed", "N", "Seeds the hash functions."),
          new Key("engine", "NAME", "threads (default) or spark."),
          new Key("sparkMaster", "URL", "The Spark master, such as local[2]."));

  /** Calcite's own keys. They are spelt out so that showing help does not load Calcite. */
  private static final String CALCITE_KEYS =
      "approximateDecimal approximateDistinctCount approximateTopN autoTemp caseSensitive"
          + " conformance createMaterializations defaultNullCollation druidFetch forceDecorrelate fun"
          + " lenientOperatorLookup lex locale materializationsEnabled metaColumnFactory"
          + " metaTableFactory model nullEqualToEmpty parserFactory quotedCasing quoting schema"
          + " schemaFactory schemaType spark timeZone topDownGeneralDecorrelationEnabled topDownOpt"
          + " typeCoercion typeSystem unquotedCasing";

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      order = 200,
      description = "Any JDBC key. Calcite's are flags too: --model, --lex, --fun and so on.")
  private Map<String, String> others = new LinkedHashMap<>();

  private final Map<String, OptionSpec> flags = new LinkedHashMap<>();
  private CommandSpec command;
  private @Nullable Path piped;

  @Spec(Spec.Target.MIXEE)
  void addTo(CommandSpec mixee) {
    command = mixee;
    for (Key key : KEYS) {
      add(key.name(), flag(key.name()).paramLabel(key.label()).description(key.description()));
    }
    for (String key : CALCITE_KEYS.split(" ")) {
      add(key, flag(key).hidden(true));
    }
  }

  /** Returns the keys that were given. The map is the caller's to change. */
  Map<String, String> keys(Console console) {
    Map<String, String> keys = new LinkedHashMap<>(others);
    flags.forEach(
        (key, flag) -> {
          if (flag.getValue() != null) {
            keys.put(key, key.equals(DATA) ? data(flag.getValue(), console) : flag.getValue());
          }
        });
    return keys;
  }

  private String data(List<String> paths, Console console) {
    if (piped == null && paths.contains(PipedData.PATH)) {
      piped = PipedData.save(console.takeInput());
    }
    return DataPaths.join(
        paths.stream()
            .map(path -> path.equals(PipedData.PATH) ? String.valueOf(piped) : path)
            .toList());
  }

  Connection connect(Console console) throws SQLException {
    return connect(withFileAccess(keys(console)), console);
  }

  /**
   * Connects for some statements. With neither data nor a model, they keep the meaning that Calcite
   * gives them if it takes them all. Otherwise they get the SQL that comes with files.
   */
  Connection connect(List<String> statements, Console console) throws SQLException {
    Map<String, String> keys = keys(console);
    if (!has(keys, DATA) && !has(keys, FILE_ACCESS) && !hasModel(keys)) {
      Connection stock = connect(keys, console);
      if (statements.stream().allMatch(sql -> prepares(stock, sql))) {
        return stock;
      }
      stock.close();
    }
    return connect(console);
  }

  private static boolean prepares(Connection connection, String sql) {
    try {
      connection.prepareStatement(sql).close();
      return true;
    } catch (SQLException e) {
      return false;
    }
  }

  /**
   * Adds the command line's default. It would change the SQL of a model that has no data beside it.
   */
  private static Map<String, String> withFileAccess(Map<String, String> keys) {
    if (!has(keys, FILE_ACCESS) && (has(keys, DATA) || !hasModel(keys))) {
      keys.put(FILE_ACCESS, "any");
    }
    return keys;
  }

  private static boolean hasModel(Map<String, String> keys) {
    return Stream.of("model", "schemaFactory", "schemaType").anyMatch(key -> has(keys, key));
  }

  private static boolean has(Map<String, String> keys, String key) {
    return keys.keySet().stream().anyMatch(key::equalsIgnoreCase);
  }

  Connection connect(Map<String, String> keys, Console console) throws SQLException {
    LoadProgress.listen(console.progress()::loading);
    JoinProgress.listen(console.progress()::joining);
    Properties properties = new Properties();
    properties.putAll(keys);
    try {
      return DriverManager.getConnection(URL, properties);
    } catch (SQLException | RuntimeException failure) {
      // The usage is at fault, and not the data, if it fails without the data too.
      properties.keySet().removeAll(List.of("data", "model", "schema"));
      try {
        DriverManager.getConnection(URL, properties).close();
      } catch (SQLException | RuntimeException e) {
        throw new ParameterException(command.commandLine(), Failures.message(e));
      }
      throw failure;
    }
  }

  String url(Console console) {
    return withFileAccess(keys(console)).entrySet().stream()
        .map(key -> key.getKey() + "=\"" + key.getValue().replace("\"", "\"\"") + "\"")
        .collect(Collectors.joining(";", URL, ""));
  }

  private void add(String key, OptionSpec.Builder flag) {
    OptionSpec option = flag.order(100 + flags.size()).build();
    flags.put(key, option);
    command.addOption(option);
  }

  private static OptionSpec.Builder flag(String key) {
    String kebab = key.replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
    OptionSpec.Builder flag = OptionSpec.builder("--" + kebab);
    return key.equals(DATA)
        ? flag.type(List.class).auxiliaryTypes(String.class)
        : flag.type(String.class);
  }

  private record Key(String name, String label, String description) {}
}
