package org.calcitempc.sqltests.differential;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.calcitempc.sqltests.MemoryTable;

/** A random table. Values are text, or null. */
record Table(String name, List<Field> fields, List<String[]> rows) {
  /**
   * A column of a table.
   *
   * @param density the chance that a row matches a value drawn from a similar column
   */
  record Field(String name, Type type, boolean nullable, double density) {}

  /** Makes rows over {@code domain} ranks, with a skew and a share of NULLs for each column. */
  static Table random(String name, List<Type> types, int size, int domain, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<String[]> rows = new ArrayList<>();
    IntStream.range(0, size).forEach(row -> rows.add(new String[types.size()]));
    List<Field> fields = new ArrayList<>();
    for (Type type : types) {
      int column = fields.size();
      double nulls = List.of(0.0, 0.0, 0.1, 0.3).get(random.nextInt(4));
      double hub = random.nextBoolean() ? 0 : Math.min(0.6, 3.0 / Math.pow(domain, 0.7));
      double skew = 1 + random.nextInt(2) * 0.7;
      int hubs = 1 + random.nextInt(3);
      for (int row = 0; row < size; row++) {
        int rank =
            random.nextDouble() < hub
                ? random.nextInt(hubs)
                : (int) (domain * Math.pow(random.nextDouble(), skew));
        // The first row is whole, so that a file shows the type of every column.
        rows.get(row)[column] = row > 0 && random.nextDouble() < nulls ? null : type.text(rank);
      }
      fields.add(new Field("c" + column, type, nulls > 0, density(rows, column)));
    }
    for (int copies = random.nextBoolean() ? 0 : size / 5; copies > 0; copies--) {
      rows.set(1 + random.nextInt(size - 1), rows.get(random.nextInt(size)));
    }
    return new Table(name, fields, rows);
  }

  /** The third moment, because joins meet on the same frequent values. */
  private static double density(List<String[]> rows, int column) {
    return Math.sqrt(
        rows.stream()
            .map(row -> row[column])
            .filter(Objects::nonNull)
            .collect(groupingBy(value -> value, counting()))
            .values()
            .stream()
            .mapToDouble(count -> Math.pow((double) count / rows.size(), 3))
            .sum());
  }

  String csv() {
    StringBuilder csv = new StringBuilder();
    csv.append(fields.stream().map(Field::name).collect(joining(",", "", "\n")));
    for (String[] row : rows) {
      csv.append(
          Arrays.stream(row)
              .map(value -> value == null ? "" : value.contains(",") ? '"' + value + '"' : value)
              .collect(joining(",", "", "\n")));
    }
    return csv.toString();
  }

  /** Returns options for what the CSV cannot show: the types of no rows, or a row of NULLs. */
  String options() {
    if (rows.stream().anyMatch(row -> Arrays.stream(row).allMatch(Objects::isNull))) {
      return "empty-rows=keep\n";
    }
    if (!rows.isEmpty()) {
      return "";
    }
    return fields.stream()
        .map(f -> "type." + f.name + "=" + f.type.sql.replaceFirst("\\(.*", "") + "\n")
        .collect(joining());
  }

  String definition() {
    return fields.stream()
        .map(f -> f.name + " " + f.type.sql + (f.nullable ? "" : " NOT NULL"))
        .collect(joining(", ", name + " (", ")"));
  }

  MemoryTable inMemory() {
    List<Object[]> values = new ArrayList<>();
    for (String[] row : rows) {
      values.add(
          IntStream.range(0, row.length)
              .mapToObj(i -> row[i] == null ? null : fields.get(i).type.internal(row[i]))
              .toArray());
    }
    return new MemoryTable(
        factory -> {
          RelDataTypeFactory.Builder type = factory.builder();
          fields.forEach(f -> type.add(f.name, f.type.in(factory)).nullable(f.nullable));
          return type.build();
        },
        values);
  }
}
