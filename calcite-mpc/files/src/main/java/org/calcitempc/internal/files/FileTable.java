package org.calcitempc.internal.files;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.schema.Statistic;
import org.apache.calcite.schema.Statistics;
import org.apache.calcite.sql.type.SqlTypeName;
import org.calcitempc.internal.files.format.Change;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.Field;
import org.calcitempc.internal.rel.AbstractColumnTable;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * A file as a table. Its row type is fixed when it is first asked for; its rows are those that the
 * file holds when it is scanned.
 */
public final class FileTable extends AbstractColumnTable {

  private final DataFile file;
  private volatile @Nullable FileVersion first;

  FileTable(DataFile file) {
    this.file = file;
  }

  /** Returns whether the file is unread, or unchanged since this table first read it. */
  boolean isUpToDate() {
    FileVersion known = first;
    return known == null || file.holds(known);
  }

  private Contents contents() {
    FileVersion known = first;
    if (known == null) {
      synchronized (this) {
        known = first == null ? file.version() : first;
        first = known;
      }
    }
    return known.contents();
  }

  @Override
  public RelDataType getRowType(RelDataTypeFactory factory) {
    RelDataTypeFactory.Builder row = factory.builder();
    for (Field field : contents().fields()) {
      row.add(field.name(), factory.createTypeWithNullability(sqlType(field, factory), true));
    }
    return row.build();
  }

  private RelDataType sqlType(Field field, RelDataTypeFactory factory) {
    ColumnType type = field.type();
    SqlTypeName name = SqlTypeName.valueOf(type.name().name());
    return switch (type.name()) {
      case DECIMAL -> factory.createSqlType(name, type.precision(), type.scale());
      case TIME, TIMESTAMP, TIMESTAMP_WITH_LOCAL_TIME_ZONE -> {
        // Calcite would lower the precision in silence, and then mistake the unit.
        if (type.precision() > factory.getTypeSystem().getMaxPrecision(name)) {
          throw new MpcException(
              "%s: column %s is a %s, which the connection's type system lacks"
                  .formatted(file.path(), field.name(), type));
        }
        yield factory.createSqlType(name, type.precision());
      }
      default -> factory.createSqlType(name);
    };
  }

  @Override
  public Statistic getStatistic() {
    return Statistics.of(contents().rows(), List.of());
  }

  @Override
  public boolean isCurrent() {
    try {
      return first == null || contents().fields().equals(file.version().contents().fields());
    } catch (MpcException e) {
      return false;
    }
  }

  @Override
  public Optional<String> warning() {
    FileVersion version = file.version();
    List<Change> changes = version.contents().changes();
    if (changes.isEmpty()) {
      return Optional.empty();
    }
    String warning =
        changes.stream().map(Change::toString).collect(joining("; ", file.path() + ": ", "."));
    return Optional.of(
        changes.stream().allMatch(change -> change.setting() == null)
            ? warning
            : warning + " Options go in " + optionsFile(version.stamps().listing()) + ".");
  }

  private static String optionsFile(TableFiles.Listing listing) {
    return listing.folder() != null && listing.shared().isEmpty()
        ? "a file named after the part, with .options added"
        : String.valueOf(listing.optionsFiles().get(0).getFileName());
  }

  @Override
  public Source columns(List<Integer> indexes, Cancellation cancellation) {
    FileVersion version = file.version();
    if (!contents().fields().equals(version.contents().fields())) {
      throw new MpcException(
          "The columns of " + file.path() + " have changed; prepare the statement again");
    }
    return version.source(indexes, cancellation);
  }
}
