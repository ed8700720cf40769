package org.calcitempc.internal.jdbc;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Collections;
import java.util.List;
import org.apache.calcite.avatica.util.Cursor;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;

/** Reads a result as batches in the forms of its declared types, whatever has computed it. */
final class ResultBatches {
  private static final int BATCH_ROWS = 2048;

  private ResultBatches() {}

  /** Returns batches in other forms. Planning may give a column another unit than its type has. */
  static BatchStream converted(
      BatchStream batches, List<Representation> forms, List<Representation> wanted) {
    return Batches.map(
        batches,
        batch -> {
          List<Column> columns = new ArrayList<>();
          for (int i = 0; i < wanted.size(); i++) {
            columns.add(convert(batch.column(i), forms.get(i), wanted.get(i)));
          }
          return new Batch(columns, batch.size());
        });
  }

  private static Column convert(Column column, Representation from, Representation to) {
    boolean isObjects = column.kind() == Column.Kind.OBJECT;
    if (from.equals(to) && (column.kind() == to.kind() || (to.isExact() && !isObjects))) {
      return column;
    }
    ColumnBuilder values = to.builder(column.size());
    for (int row = 0; row < column.size(); row++) {
      boolean counted = from.isExact() && to.isExact() && !column.isNull(row);
      to.append(values, counted ? from.exact(column, row) : from.box(column, row));
    }
    return values.build();
  }

  /** Returns the rows of Calcite's operators as batches. */
  static BatchStream ofRows(Cursor rows, List<Representation> fields, Calendar calendar) {
    List<Cursor.Accessor> values =
        rows.createAccessors(Collections.nCopies(fields.size(), ResultColumn.RAW), calendar, null);
    return () -> {
      List<ColumnBuilder> columns = fields.stream().map(field -> field.builder(0)).toList();
      int size = 0;
      try {
        for (; size < BATCH_ROWS && rows.next(); size++) {
          for (int i = 0; i < fields.size(); i++) {
            fields.get(i).append(columns.get(i), values.get(i).getObject());
          }
        }
      } catch (SQLException e) {
        throw new MpcException(String.valueOf(e.getMessage()), e);
      }
      return size == 0
          ? null
          : new Batch(columns.stream().map(ColumnBuilder::build).toList(), size);
    };
  }
}
