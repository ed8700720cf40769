package org.calcitempc.sqltests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.io.Resources;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.IntStream;

/** The TPC-H tables and queries, from Trino's port of the generator. */
public final class Tpch {
  private static final int QUERY_COUNT = 22;

  private Tpch() {}

  /** Writes the eight tables into a folder, as {@code lineitem.csv} and so on, with header rows. */
  public static void writeCsv(double scale, Path folder) throws IOException {
    Files.createDirectories(folder);
    for (TpchTable<?> table : TpchTable.getTables()) {
      write(table, scale, folder.resolve(table.getTableName() + ".csv"));
    }
  }

  /** Returns queries 1 to 22, in SQL that both DuckDB and a {@code data=} connection accept. */
  public static List<String> queries() {
    return IntStream.rangeClosed(1, QUERY_COUNT).mapToObj(Tpch::query).toList();
  }

  /** Rewrites Trino's dialect as standard SQL, and the view of query 15 as WITH. */
  private static String query(int number) {
    return resource("queries/q" + number + ".sql")
        .replaceAll("(?m)^--.*$", "")
        .replaceAll("(?s)CREATE OR REPLACE VIEW (\\w+) AS(.*?);", "WITH $1 AS ($2)")
        .replaceAll("decimal '([\\d.]+)'", "$1")
        .replaceAll("date\\(('[\\d-]+')\\)", "DATE $1")
        .replaceAll("substr\\((\\w+), (\\d+), (\\d+)\\)", "substring($1 FROM $2 FOR $3)")
        .replaceAll("\\bvalue\\b", "total_value")
        .replace(";", "")
        .strip();
  }

  private static String resource(String name) {
    try {
      return Resources.toString(Resources.getResource(TpchTable.class, name), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static <E extends TpchEntity> void write(TpchTable<E> table, double scale, Path file)
      throws IOException {
    List<TpchColumn<E>> columns = table.getColumns();
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(columns.stream().map(TpchColumn::getColumnName).collect(joining(",", "", "\n")));
      for (E row : table.createGenerator(scale, 1, 1)) {
        out.write(columns.stream().map(c -> field(c, row)).collect(joining(",", "", "\n")));
      }
    }
  }

  private static <E extends TpchEntity> String field(TpchColumn<E> column, E row) {
    return switch (column.getType().getBase()) {
      case IDENTIFIER -> Long.toString(column.getIdentifier(row));
      case INTEGER -> Integer.toString(column.getInteger(row));
      case DOUBLE -> BigDecimal.valueOf(Math.round(column.getDouble(row) * 100), 2).toString();
      case DATE -> LocalDate.ofEpochDay(column.getDate(row)).toString();
      case VARCHAR -> '"' + column.getString(row).replace("\"", "\"\"") + '"';
    };
  }
}
