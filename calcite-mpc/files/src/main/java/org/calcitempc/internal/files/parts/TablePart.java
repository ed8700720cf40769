package org.calcitempc.internal.files.parts;

import com.google.common.collect.Iterables;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.Field;
import org.jspecify.annotations.Nullable;

/**
 * One file of a table.
 *
 * @param name its path below the table's folder
 */
record TablePart(Path name, Contents contents, Map<String, String> keys) {
  TablePart(Path name, Contents contents) {
    this(name, contents, PartitionKeys.of(name));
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
    return index < 0 || contents.isBlank(index) ? null : contents.fields().get(index).type();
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
