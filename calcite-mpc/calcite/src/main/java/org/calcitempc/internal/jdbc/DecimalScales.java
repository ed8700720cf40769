package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.List;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rel.type.RelDataTypeSystem;
import org.apache.calcite.schema.Table;
import org.apache.calcite.sql.type.BasicSqlType;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.catalog.SessionTable;
import org.calcitempc.internal.export.ResultVectors;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.table.ColumnTable;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * Finds types that hold a result's decimals. A quotient keeps more digits than Calcite declares for
 * it, and a file must state a column's scale before its first value.
 */
final class DecimalScales {
  private static final int MOST_DIGITS = 38;
  private static final long BATCH_BYTES = 1 << 20;

  private DecimalScales() {}

  /** Returns whether a plan may give a decimal that its type does not hold. */
  static boolean mayBeExceeded(CalcitePrepare.CalciteSignature<?> signature) {
    return signature instanceof PreparedPlan<?> plan
        && requireNonNull(plan.rowType).getFieldList().stream()
            .anyMatch(field -> SqlTypeUtil.isDecimal(field.getType()))
        && (plan.divides() || plan.tables().any(table -> !isFile(table)));
  }

  private static boolean isFile(Table table) {
    return table instanceof ColumnTable && !(table instanceof SessionTable);
  }

  /** Returns a table's rows, with each decimal column as wide as its values need. */
  static ResultVectors fitted(
      SessionTable table, RelDataTypeFactory types, Cancellation cancellation) {
    RelDataType declared = table.getRowType(types);
    RelDataTypeFactory.Builder builder = types.builder();
    for (RelDataTypeField field : declared.getFieldList()) {
      RelDataType type = field.getType();
      builder.add(
          field.getName(),
          SqlTypeUtil.isDecimal(type)
              ? widened(type, table.columns(List.of(field.getIndex()), cancellation))
              : type);
    }
    RelDataType fitted = builder.build();
    BatchStream whole = table.columns(Util.range(declared.getFieldCount()), cancellation).open();
    return new ResultVectors(
        fitted,
        ResultBatches.converted(
            slices(whole), Representation.ofFields(declared), Representation.ofFields(fitted)));
  }

  private static RelDataType widened(RelDataType type, Source values) {
    Representation form = Representation.of(type);
    int scale = form.scale();
    int before = 0;
    BatchStream batches = values.open();
    for (Batch batch = batches.next(); batch != null; batch = batches.next()) {
      Column column = batch.column(0);
      for (int row = 0; row < batch.size(); row++) {
        if (!column.isNull(row)) {
          BigDecimal value = form.exact(column, row);
          before = Math.max(before, value.precision() - value.scale());
          scale =
              value.scale() > scale ? Math.max(scale, value.stripTrailingZeros().scale()) : scale;
        }
      }
    }
    if (before + scale > MOST_DIGITS) {
      // The writer then names a value that does not fit.
      return type;
    }
    int precision =
        Math.min(MOST_DIGITS, Math.max(before, type.getPrecision() - form.scale()) + scale);
    // Not through the factory, which keeps to the digits of its connection.
    return new BasicSqlType(RelDataTypeSystem.DEFAULT, SqlTypeName.DECIMAL, precision, scale);
  }

  /** A table in memory is one batch, which is not to be converted all at once. */
  private static BatchStream slices(BatchStream whole) {
    return new BatchStream() {
      private BatchStream parts = BatchStream.of(List.of());

      @Override
      public @Nullable Batch next() {
        Batch part = parts.next();
        Batch more = part == null ? whole.next() : null;
        if (more == null) {
          return part;
        }
        parts = Batches.slices(more, BATCH_BYTES);
        return parts.next();
      }
    };
  }
}
