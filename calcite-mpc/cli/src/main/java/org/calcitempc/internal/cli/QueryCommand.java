package org.calcitempc.internal.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.calcitempc.internal.cli.output.Format;
import org.calcitempc.internal.files.output.AtomicFile;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code mpc query}. */
@Command(
    name = "query",
    description = "Runs SQL and prints the rows.",
    footer = {
      "  mpc query --data edges.txt 'SELECT c0, count(*) FROM edges GROUP BY c0'",
      "  mpc query --data exports -f report.sql --output report.csv --spreadsheet-safe",
      "  mpc query --data exports --format json 'SELECT * FROM users LIMIT 5'"
    })
final class QueryCommand extends Subcommand {
  @Mixin private SqlInput sql = new SqlInput();

  @Option(
      names = "--format",
      order = 1,
      paramLabel = "FORMAT",
      description =
          "table, csv, tsv, json, jsonl or parquet. Default: by the extension of --output, or else table.")
  private @Nullable Format format;

  @Option(
      names = {"-o", "--output"},
      order = 2,
      paramLabel = "FILE",
      description = "Writes to a file, which is replaced only once the result is whole.")
  private @Nullable Path output;

  @Option(
      names = "--spreadsheet-safe",
      order = 3,
      description = "Writes CSV in which no text can pass for a formula.")
  private boolean spreadsheetSafe;

  @Mixin private ConnectionFlags flags = new ConnectionFlags();

  @Override
  int run(Console console) throws IOException, SQLException {
    if (spreadsheetSafe && format() != Format.CSV && format() != Format.TSV) {
      throw badUsage("--spreadsheet-safe goes only with --format csv or tsv.");
    }
    if (format() == Format.PARQUET && output == null && console.isInteractive()) {
      throw badUsage("Parquet is not for a terminal. Add --output FILE.");
    }
    List<String> statements = sql.statements(this, console);
    try (Connection connection = flags.connect(statements, console)) {
      if (output == null) {
        print(connection, statements, console.out(), console);
      } else {
        try (AtomicFile file = AtomicFile.create(output)) {
          print(connection, statements, file.stream(), console);
          file.commit();
        }
      }
    }
    return 0;
  }

  private Format format() {
    if (format != null) {
      return format;
    }
    Format named = output == null ? Format.TABLE : Format.of(output);
    return spreadsheetSafe && (named == Format.TABLE || named == Format.JSON) ? Format.CSV : named;
  }

  private void print(
      Connection connection, List<String> statements, OutputStream out, Console console)
      throws IOException, SQLException {
    Format.Printer printer = format().printer(output, spreadsheetSafe);
    int results = 0;
    for (String text : statements) {
      try (Progress progress = console.progress().start();
          Statement statement = console.interrupt().watch(connection.createStatement())) {
        if (statement.execute(text)) {
          try (ResultSet result = statement.getResultSet()) {
            if (++results > 1 && format() == Format.PARQUET) {
              throw new MpcException(
                  "A Parquet file holds one result, but the SQL has several. Write each with COPY.");
            }
            printer.print(result, out, progress::wrote);
          } finally {
            // Also if the reader of a pipe has left, since it has used the first rows.
            console.warn(statement);
          }
        } else {
          console.warn(statement);
        }
      }
      console.interrupt().check();
    }
    if (results == 0 && format() == Format.PARQUET) {
      throw new MpcException("A Parquet file holds one result, but the SQL has no query.");
    }
  }
}
