package org.calcitempc.internal.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.calcitempc.internal.bounds.LowerBounds;
import org.calcitempc.internal.generate.Instances;
import org.calcitempc.internal.query.Hypergraph;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.Names;
import org.calcitempc.internal.vector.Batch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code mpc generate}. */
@Command(
    name = "generate",
    description = "Writes a CSV file per atom of a query, and prints the SQL that joins them.",
    footer = {
      "  mpc generate --sizes 1e5 --output hard C_3 > hard.sql",
      "  mpc explain --analyze --data hard --servers 4096 -f hard.sql",
      "  mpc generate --kind zipf --exponent 1.2 --sizes 1e6,1e4 --output zipf 'R(x,y),S(y,z)'"
    })
@SuppressWarnings("NullAway.Init")
final class GenerateCommand extends Subcommand {
  private static final int MAX_SIZE = 1_000_000_000;
  private static final String KINDS = "one-round, any-round, kappa, zipf or matching";

  @Mixin private Shape shape = new Shape();

  @Option(
      names = {"-o", "--output"},
      required = true,
      order = 1,
      paramLabel = "DIR",
      description = "The folder to write into.")
  private Path folder;

  @Option(
      names = "--kind",
      order = 2,
      paramLabel = "KIND",
      description = {
        "one-round (default): the worst data for one round.",
        "any-round: the worst for any number of rounds.",
        "kappa: hard for multi_round, also with wide atoms.",
        "zipf: skewed values. matching: no skew at all."
      })
  private String kind = "one-round";

  @Option(
      names = "--heavy",
      order = 3,
      paramLabel = "X,Y",
      description = "For one-round, the variables to make constant. Repeat it for a union.")
  private List<String> heavy = new ArrayList<>();

  @Option(
      names = {"-p", "--servers"},
      order = 4,
      paramLabel = "P",
      description = "For one-round with unequal sizes, the servers to be hard for. Default: 64.")
  private int servers = 64;

  @Option(names = "--exponent", order = 5, paramLabel = "S", description = "For zipf. Default: 1.")
  private double exponent = 1;

  @Option(names = "--seed", order = 6, paramLabel = "N", description = "Default: 0.")
  private long seed;

  @Option(names = "--force", order = 7, description = "Replaces files that hold other rows.")
  private boolean force;

  @Override
  int run(Console console) throws IOException {
    Hypergraph query = shape.query();
    List<String> tables = identifiers(query.edges().stream().map(Hypergraph.Edge::name).toList());
    List<String> columns = identifiers(query.variables());
    List<Path> files = tables.stream().map(table -> folder.resolve(table + ".csv")).toList();
    List<List<String>> headers =
        query.edges().stream()
            .map(atom -> atom.variables().stream().map(columns::get).toList())
            .toList();
    Progress progress = console.progress().start();
    try (progress) {
      List<Batch> relations = generate(query);
      for (int atom = 0; atom < files.size() && !force; atom++) {
        Path file = files.get(atom);
        if (Files.exists(file) && !CsvFiles.holds(file, headers.get(atom), relations.get(atom))) {
          throw new MpcException(file + " exists, with other rows. Add --force to replace it.");
        }
      }
      Files.createDirectories(folder);
      for (int atom = 0; atom < files.size(); atom++) {
        CsvFiles.write(files.get(atom), headers.get(atom), relations.get(atom));
      }
    }
    console.print(sql(query, tables, columns));
    return 0;
  }

  private List<Batch> generate(Hypergraph query) {
    long[] sizes = shape.sizes(this);
    if (Arrays.stream(sizes).anyMatch(size -> size > MAX_SIZE || size < heavy.size())) {
      throw badUsage("--sizes must be at most 1e9, and at least the number of --heavy flags.");
    }
    if (!(exponent >= 0 && exponent <= 100) || servers < 1) {
      throw badUsage("--exponent must be from 0 to 100, and --servers at least 1.");
    }
    if (!heavy.isEmpty() && !kind.equals("one-round")) {
      throw badUsage("--heavy goes only with --kind one-round.");
    }
    Instances instances =
        Instances.of(query, Arrays.stream(sizes).mapToInt(Math::toIntExact).toArray())
            .withSeed(seed);
    double[] weights = Arrays.stream(sizes).asDoubleStream().toArray();
    return switch (kind) {
      case "one-round" ->
          heavy.isEmpty()
              ? instances.oneRoundHard(LowerBounds.oneRound(query, weights, servers).heavy())
              : instances.mixed(heavy.stream().map(names -> variables(query, names)).toList());
      case "any-round" -> instances.anyRoundHard();
      case "kappa" -> instances.kappaHard();
      case "zipf" -> instances.zipf(exponent);
      case "matching" -> instances.matchings();
      default -> throw badUsage("--kind must be " + KINDS + ", not '" + kind + "'.");
    };
  }

  private Set<Integer> variables(Hypergraph query, String names) {
    Set<Integer> variables = new HashSet<>();
    for (String name : names.split(",")) {
      if (!variables.add(query.variables().indexOf(name.strip())) || variables.contains(-1)) {
        throw badUsage(
            "--heavy takes distinct variables out of %s, not '%s'."
                .formatted(String.join(", ", query.variables()), names));
      }
    }
    return variables;
  }

  /** Returns names that are safe for files, and that no reader takes for a row of numbers. */
  private static List<String> identifiers(List<String> names) {
    return Names.distinct(
        names.stream()
            .map(name -> name.replaceAll("[.*']", "_").replaceFirst("^(?!\\p{L})", "n"))
            .toList());
  }

  private static String sql(Hypergraph query, List<String> tables, List<String> columns) {
    Map<Integer, String> firstUse = new HashMap<>();
    List<String> equalities = new ArrayList<>();
    for (int atom = 0; atom < tables.size(); atom++) {
      for (int variable : query.edges().get(atom).variables()) {
        String column = quote(tables.get(atom)) + "." + quote(columns.get(variable));
        String first = firstUse.putIfAbsent(variable, column);
        if (first != null) {
          equalities.add(first + " = " + column);
        }
      }
    }
    return "SELECT count(*)\nFROM "
        + tables.stream().map(GenerateCommand::quote).collect(Collectors.joining(", "))
        + (equalities.isEmpty() ? "" : "\nWHERE " + String.join("\n  AND ", equalities))
        + "\n";
  }

  private static String quote(String identifier) {
    return '"' + identifier + '"';
  }
}
