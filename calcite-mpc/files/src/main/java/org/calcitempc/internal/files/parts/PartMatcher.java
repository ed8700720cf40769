package org.calcitempc.internal.files.parts;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.calcitempc.internal.files.format.Change;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.Field;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/** Matches the columns of a table's parts by name, and finds the type of each. */
final class PartMatcher {
  private final Path folder;
  private final List<TablePart> parts;

  PartMatcher(Path folder, List<TablePart> parts) {
    this.folder = folder;
    this.parts = parts;
  }

  /** Returns the columns of the widest part. The others may lack some, but have none besides. */
  List<String> names() {
    TablePart widest =
        Collections.max(parts, Comparator.comparingInt(part -> part.columns().size()));
    Set<String> known = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    known.addAll(widest.columns());
    for (TablePart part : parts) {
      List<String> others = part.columns().stream().filter(name -> !known.contains(name)).toList();
      if (!others.isEmpty()) {
        throw refusal(
            "%s has the columns %s, but %s has %s"
                .formatted(
                    widest.name(),
                    Change.list(widest.columns()),
                    part.name(),
                    Change.list(others)));
      }
    }
    return widest.columns();
  }

  /** Returns the columns that have types in two parts that only text can join. */
  List<String> clashing() {
    return names().stream()
        .filter(column -> storedType(column, (a, b) -> {}) == null && !typed(column).isEmpty())
        .toList();
  }

  ColumnType typeOf(String column) {
    ColumnType stored =
        storedType(
            column,
            (a, b) -> {
              throw refusal(
                  "column %s is %s in %s, but %s in %s"
                      .formatted(column, a.typeOf(column), a.name(), b.typeOf(column), b.name()));
            });
    return stored != null
        ? stored
        : PartitionKeys.typeOf(parts.stream().map(part -> part.key(column)).toList());
  }

  /** Returns what the path of a file that is none of the parts tells of its rows. */
  Zone zoneOf(Path name, List<Field> fields) {
    Map<String, String> keys = PartitionKeys.of(name);
    return column -> {
      Field field = fields.get(column);
      String key = keys.get(field.name());
      // A column of the files goes before a key of its name.
      Serializable value =
          key == null || parts.stream().anyMatch(part -> part.indexOf(field.name()) >= 0)
              ? null
              : PartitionKeys.parse(key, field.type().name());
      return value == null
          ? null
          : Zone.Extent.of(new PartShape.Constant(value, field.type()).column());
    };
  }

  private List<TablePart> typed(String column) {
    return parts.stream().filter(part -> part.typeOf(column) != null).toList();
  }

  private @Nullable ColumnType storedType(String column, BiConsumer<TablePart, TablePart> onClash) {
    List<TablePart> typed = typed(column);
    if (typed.isEmpty()) {
      return null;
    }
    TablePart widest = typed.get(0);
    ColumnType type = requireNonNull(widest.typeOf(column));
    for (TablePart part : typed) {
      ColumnType common = Widening.common(type, requireNonNull(part.typeOf(column)));
      if (common == null) {
        onClash.accept(widest, part);
        return null;
      }
      widest = common.equals(type) ? widest : part;
      type = common;
    }
    return type;
  }

  PartShape shapeOf(TablePart part, List<Field> fields) {
    return new PartShape(fields.stream().map(field -> origin(part, field)).toList());
  }

  private PartShape.Origin origin(TablePart part, Field field) {
    ColumnType own = part.typeOf(field.name());
    if (own != null) {
      return new PartShape.Stored(part.indexOf(field.name()), own, field.type());
    }
    String key = part.key(field.name());
    if (!key.isEmpty() && part.indexOf(field.name()) < 0 && !typed(field.name()).isEmpty()) {
      throw refusal(
          "%s is a column of %s, but only a folder of %s"
              .formatted(field.name(), typed(field.name()).get(0).name(), part.name()));
    }
    return new PartShape.Constant(
        part.indexOf(field.name()) < 0 ? PartitionKeys.parse(key, field.type().name()) : null,
        field.type());
  }

  private MpcException refusal(String reason) {
    return new MpcException("The files in " + folder + " are not parts of one table: " + reason);
  }
}
