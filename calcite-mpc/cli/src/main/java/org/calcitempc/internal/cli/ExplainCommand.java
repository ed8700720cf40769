package org.calcitempc.internal.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code mpc explain}. */
@Command(
    name = "explain",
    description = "Says how a query's joins are planned, and why.",
    footer = {
      "  mpc explain --data edges.txt --servers 64 -f triangles.sql",
      "  mpc explain --analyze --html load.html --data edges.txt --servers 4096 -f triangles.sql"
    })
final class ExplainCommand extends Subcommand {
  @Mixin private SqlInput sql = new SqlInput();

  @Option(names = "--analyze", order = 1, description = "Runs the query and measures the loads.")
  private boolean analyze;

  @Option(
      names = "--html",
      order = 2,
      paramLabel = "FILE",
      description = "Also writes a self-contained web page, with pictures.")
  private @Nullable Path html;

  @Mixin private ConnectionFlags flags = new ConnectionFlags();

  @Override
  int run(Console console) throws IOException, SQLException {
    List<String> statements = sql.statements(this, console);
    try (Connection connection = flags.connect(statements, console)) {
      new Explainer(connection, console).explain(statements, analyze, html);
    }
    return 0;
  }
}
