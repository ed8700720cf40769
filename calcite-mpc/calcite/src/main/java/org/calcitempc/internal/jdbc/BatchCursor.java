package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.util.List;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.util.AbstractCursor;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.statement.BatchEnumerable;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.LongColumn;
import org.jspecify.annotations.Nullable;

/** A cursor over batches, from which integers are read without boxing. */
final class BatchCursor extends AbstractCursor {
  private static final int NANO_DIGITS_OF_MILLI = 6;

  private final BatchStream stream;
  private final List<Representation> fields;
  private final List<ColumnMetaData> types;

  // For each column of the current batch that is of that SQL type and has no NULL, its values.
  private final int[] @Nullable [] ints;
  private final long[] @Nullable [] longs;

  private @Nullable Batch first;
  private @Nullable Batch batch;
  private int size;
  private int row = -1;

  /** Waits for the first batch, so that most failures come from {@code execute}. */
  BatchCursor(BatchEnumerable result, List<ColumnMetaData> types) {
    this.stream = result.open();
    this.fields = result.fields();
    this.types = types;
    this.ints = new int[types.size()][];
    this.longs = new long[types.size()][];
    this.first = stream.next();
  }

  @Override
  public boolean next() {
    if (++row < size) {
      return true;
    }
    Batch next = nextBatch();
    moveTo(next);
    return next != null;
  }

  private void moveTo(@Nullable Batch next) {
    batch = next;
    size = next == null ? 0 : next.size();
    row = 0;
    for (int i = 0; i < ints.length; i++) {
      Column column = next == null ? null : next.column(i);
      int type = types.get(i).type.id;
      ints[i] =
          type == java.sql.Types.INTEGER && column instanceof IntColumn own && own.nulls().isEmpty()
              ? own.values()
              : null;
      longs[i] =
          type == java.sql.Types.BIGINT && column instanceof LongColumn own && own.nulls().isEmpty()
              ? own.values()
              : null;
    }
  }

  /** Returns whether there is a row, before the first has been asked for. */
  boolean hasFirst() {
    return first != null;
  }

  /** Returns the next batch, or null at the end. A reader takes either batches or rows. */
  @Nullable Batch nextBatch() {
    Batch next = first == null ? stream.next() : first;
    first = null;
    return next;
  }

  List<Representation> fields() {
    return fields;
  }

  boolean holdsInts(int column) {
    return column >= 0 && column < ints.length && ints[column] != null;
  }

  boolean holdsLongs(int column) {
    return column >= 0 && column < longs.length && longs[column] != null;
  }

  int intAt(int column) {
    wasNull[0] = false;
    return requireNonNull(ints[column])[row];
  }

  long longAt(int column) {
    wasNull[0] = false;
    return requireNonNull(longs[column])[row];
  }

  @Override
  protected Getter createGetter(int column) {
    return new AbstractGetter() {
      @Override
      public @Nullable Object getObject() throws SQLException {
        if (batch == null) {
          throw new SQLException("The result set is not on a row");
        }
        Object value = valueOf(fields.get(column), batch.column(column));
        wasNull[0] = value == null;
        return value;
      }
    };
  }

  /**
   * Calcite's numbers for times end at milliseconds, so finer ones are given as {@code java.time}.
   */
  private @Nullable Object valueOf(Representation field, Column values) {
    boolean dated = field.form() == Representation.Form.TIMESTAMP;
    if (!(dated || field.form() == Representation.Form.TIME)
        || values.isNull(row)
        || (field.scale() == 0 && values.kind().isIntegral())) {
      return field.box(values, row);
    }
    BigDecimal millis = field.exact(values, row);
    BigDecimal whole = millis.setScale(0, RoundingMode.FLOOR);
    LocalDateTime timestamp =
        Times.ofMillis(whole.longValueExact())
            .plusNanos(millis.subtract(whole).movePointRight(NANO_DIGITS_OF_MILLI).longValue());
    return dated ? timestamp : timestamp.toLocalTime();
  }

  @Override
  public void close() {
    first = null;
    moveTo(null);
    stream.close();
  }
}
