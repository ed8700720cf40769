package org.calcitempc.internal.files.parquet;

import com.google.common.base.Utf8;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/**
 * Turns the statistics of a column chunk into bounds on the values as they are read.
 *
 * <p>parquet-java has already dropped the old statistics that were computed in a signed order which
 * is not their type's. Those that writers have got wrong in other ways are not used: of decimals
 * stored as bytes, of INT96, and of unsigned numbers with the highest bit set.
 */
final class ChunkExtents {
  private ChunkExtents() {}

  static Zone.@Nullable Extent of(Statistics<?> chunk, long rows, ParquetColumn way) {
    if (!chunk.hasNonNullValue()) {
      boolean allNull = chunk.isNumNullsSet() && chunk.getNumNulls() == rows;
      return allNull ? Zone.Extent.of(Column.ofNulls(way.type().kind(), 1)) : null;
    }
    ColumnBuilder ends = way.type().builder(2);
    boolean usable =
        ascends(chunk)
            && add(chunk.genericGetMin(), chunk, way, ends)
            && add(chunk.genericGetMax(), chunk, way, ends);
    return usable
        ? new Zone.Extent(ends.build(), !chunk.isNumNullsSet() || chunk.getNumNulls() > 0)
        : null;
  }

  private static <T extends Comparable<T>> boolean ascends(Statistics<T> chunk) {
    return chunk.compareMinToValue(chunk.genericGetMax()) <= 0;
  }

  /** Adds one end, or returns false if it is of no use. */
  private static boolean add(
      Object end, Statistics<?> chunk, ParquetColumn way, ColumnBuilder ends) {
    ColumnType.Name name = way.type().name();
    LogicalTypeAnnotation meaning = chunk.type().getLogicalTypeAnnotation();
    if (end instanceof Binary binary) {
      byte[] text = binary.getBytesUnsafe();
      if (name != ColumnType.Name.VARCHAR
          || chunk.type().getPrimitiveTypeName() != PrimitiveTypeName.BINARY
          || meaning instanceof DecimalLogicalTypeAnnotation
          || !Utf8.isWellFormed(text)) {
        return false;
      }
      ends.addText(text, 0, text.length);
    } else if (end instanceof Boolean truth) {
      ends.addLong(truth ? 1 : 0);
    } else if (name == ColumnType.Name.DOUBLE) {
      double number = ((Number) end).doubleValue();
      ends.addDouble(number + 0.0);
      return !Double.isNaN(number);
    } else {
      long number = ((Number) end).longValue();
      boolean unsigned = meaning instanceof IntLogicalTypeAnnotation integer && !integer.isSigned();
      // A time of day is read in another unit, or as text.
      if (name == ColumnType.Name.TIME
          || name == ColumnType.Name.VARCHAR
          || (unsigned && number < 0)) {
        return false;
      }
      TimeRange range = way.range();
      ends.addLong(range == null ? number : range.nearest(number));
    }
    return true;
  }
}
