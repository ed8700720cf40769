package org.calcitempc.internal.files.parts;

import com.google.common.collect.Iterables;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.calcitempc.internal.files.format.Change;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.Field;
import org.jspecify.annotations.Nullable;

/**
 * One file of a table.
 *
 * @param name its path below the table's folder
 * @param missing the columns whose words, such as NA, are NULL here, since other parts have a type
 */
record TablePart(Path name, Contents contents, Map<String, String> keys, List<String> missing) {
  TablePart(Path name, Contents contents) {
    this(name, contents, PartitionKeys.of(name), List.of());
  }

  TablePart with(Contents rows) {
    return new TablePart(name, rows, keys, missing);
  }

  /** Takes as NULL those of some columns that have nothing but words for "missing". */
  TablePart missingIn(List<String> columns) {
    return new TablePart(
        name, contents, keys, columns.stream().filter(column -> missingWords(column) > 0).toList());
  }

  private long missingWords(String column) {
    int index = indexOf(column);
    return index < 0 ? 0 : contents.onlyMissingWords(index);
  }

  List<Change> changes() {
    Stream<Change> nulls =
        missing.stream()
            .map(
                column ->
                    new Change(
                        "read %s in column %s as NULL"
                            .formatted(Change.count(missingWords(column), "value"), column),
                        "type." + column + " = varchar"));
    return Stream.concat(contents.changes().stream(), nulls).toList();
  }

  /** Returns the file's columns, and then those that only its path has. */
  List<String> columns() {
    return Stream.concat(
            contents.fields().stream().map(Field::name),
            keys.keySet().stream().filter(key -> indexOf(key) < 0))
        .toList();
  }

  /** Returns where the file has a column, or -1. */
  int indexOf(String column) {
    return Iterables.indexOf(contents.fields(), field -> field.name().equalsIgnoreCase(column));
  }

  /** Returns the type of a column of the file, unless it is missing or has no value to go by. */
  @Nullable ColumnType typeOf(String column) {
    int index = indexOf(column);
    return index < 0 || contents.isBlank(index) || missing.contains(column)
        ? null
        : contents.fields().get(index).type();
  }

  /** Returns a value in the path as it is written, or the empty text. */
  String key(String column) {
    return keys.entrySet().stream()
        .filter(key -> key.getKey().equalsIgnoreCase(column))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse("");
  }
}
