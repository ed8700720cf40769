package org.calcitempc.internal.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.calcitempc.internal.cli.explain.Section;
import org.calcitempc.internal.cli.explain.Words;
import org.calcitempc.internal.files.FileSchema;
import org.calcitempc.internal.files.TableDescription;
import org.calcitempc.internal.files.format.LoadProgress;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.statement.OptionValues;
import org.calcitempc.internal.table.DataPaths;
import org.calcitempc.internal.table.FileAccess;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code mpc tables}. */
@Command(
    name = "tables",
    description = "Shows how each data file is read: its format, columns and types.",
    footer = {"  mpc tables --data exports", "  mpc tables --data exports users posts"})
final class TablesCommand extends Subcommand {
  @Parameters(paramLabel = "TABLE", description = "The tables to show. Default: all.")
  private List<String> names = new ArrayList<>();

  @Mixin private ConnectionFlags flags = new ConnectionFlags();

  @Override
  int run(Console console) throws IOException {
    Map<String, String> keys = flags.keys(console);
    String data = keys.get("data");
    if (data == null) {
      throw badUsage("--data is needed: a folder or a file.");
    }
    LoadProgress.listen(console.progress()::loading);
    FileAccess.Scope scope = OptionValues.fileAccess(keys.getOrDefault("fileAccess", "any"));
    FileSchema schema =
        FileSchema.open(
            new FileAccess(scope, DataPaths.expand(data).stream().map(Path::of).toList()),
            0,
            TimeTypes.EXACT);
    List<String> tables = schema.tableNames();
    if (tables.isEmpty()) {
      throw new MpcException(data + " holds no data file.");
    }
    int status = 0;
    String separator = "";
    for (String name : names.isEmpty() ? tables : names) {
      String table = tables.stream().filter(name::equalsIgnoreCase).findAny().orElse(name);
      Progress progress = console.progress().start();
      try (progress) {
        console.print(separator + Section.text(List.of(section(schema.describe(table)))));
        separator = "\n";
      } catch (MpcException broken) {
        console.error(Failures.message(broken));
        // A subfolder of unrelated files was perhaps never meant as a table.
        status = names.isEmpty() && schema.isFolder(table) ? status : Main.FAILED;
      }
    }
    return status;
  }

  private static Section section(TableDescription table) {
    List<Section.Block> blocks = new ArrayList<>();
    blocks.add(
        new Section.Paragraph(
            table.format().entrySet().stream()
                .map(setting -> setting.getKey() + ": " + setting.getValue())
                .collect(
                    Collectors.joining("; ", "file: " + table.file().getFileName() + "; ", ""))));
    table.notes().forEach(note -> blocks.add(new Section.Paragraph(note)));
    blocks.add(
        new Section.Table(
            List.of("column", "type"),
            table.fields().stream()
                .map(field -> List.of(field.name(), field.type().toString()))
                .toList()));
    return new Section(table.name() + " (" + Words.count(table.rows(), "row") + ")", blocks);
  }
}
