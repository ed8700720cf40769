package org.calcitempc.internal.files.parquet;

import com.google.common.base.Utf8;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntervalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.calcitempc.internal.files.format.ColumnBuffer;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.ColumnType.Name;
import org.jspecify.annotations.Nullable;

/** The SQL type of a Parquet column, and how to convert its values. */
record ParquetColumn(ColumnType type, Conversion conversion) {
  private static final long NANOS_PER_MILLI = 1_000_000;
  private static final long MILLIS_PER_DAY = 86_400_000;
  private static final long JULIAN_DAY_OF_EPOCH = 2_440_588;

  /** Stores the current value of a reader. */
  @FunctionalInterface
  interface Conversion {
    void store(ColumnReader in, ColumnBuffer out, int row);
  }

  /** Returns how to read a column, or null if it is nested or has no SQL type here. */
  static @Nullable ParquetColumn of(Type field) {
    if (!field.isPrimitive() || field.isRepetition(Type.Repetition.REPEATED)) {
      return null;
    }
    PrimitiveType primitive = field.asPrimitiveType();
    PrimitiveTypeName stored = primitive.getPrimitiveTypeName();
    LogicalTypeAnnotation meaning = primitive.getLogicalTypeAnnotation();
    if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      return decimal(stored, decimal.getPrecision(), decimal.getScale());
    }
    if (meaning instanceof TimestampLogicalTypeAnnotation timestamp) {
      long perMilli = NANOS_PER_MILLI / nanos(timestamp.getUnit());
      return integral(Name.TIMESTAMP, in -> Math.floorDiv(in.getLong(), perMilli));
    }
    if (meaning instanceof TimeLogicalTypeAnnotation time) {
      long unit = nanos(time.getUnit());
      return text(in -> timeOfDay(unit * integer(stored, in)));
    }
    if (meaning instanceof IntLogicalTypeAnnotation integer
        && !integer.isSigned()
        && integer.getBitWidth() >= Integer.SIZE) {
      return stored == PrimitiveTypeName.INT32
          ? integral(Name.BIGINT, in -> Integer.toUnsignedLong(in.getInteger()))
          : object(
              ColumnType.decimal(20, 0), in -> new BigDecimal(Long.toUnsignedString(in.getLong())));
    }
    if (meaning instanceof IntervalLogicalTypeAnnotation
        || meaning instanceof Float16LogicalTypeAnnotation) {
      return null;
    }
    return plain(stored, meaning);
  }

  private static ParquetColumn plain(
      PrimitiveTypeName stored, @Nullable LogicalTypeAnnotation meaning) {
    return switch (stored) {
      case BOOLEAN -> object(ColumnType.of(Name.BOOLEAN), ColumnReader::getBoolean);
      case INT32 ->
          integral(
              meaning instanceof DateLogicalTypeAnnotation ? Name.DATE : Name.INTEGER,
              ColumnReader::getInteger);
      case INT64 -> integral(Name.BIGINT, ColumnReader::getLong);
      case INT96 -> integral(Name.TIMESTAMP, in -> legacyTimestamp(in.getBinary()));
      // By way of its shortest digits, so that the float 0.1 equals the literal 0.1.
      case FLOAT -> floating(in -> Double.parseDouble(Float.toString(in.getFloat())));
      case DOUBLE -> floating(ColumnReader::getDouble);
      case BINARY -> text(in -> utf8OrHex(in.getBinary().getBytesUnsafe()));
      case FIXED_LEN_BYTE_ARRAY ->
          meaning instanceof UUIDLogicalTypeAnnotation
              ? text(in -> uuid(in.getBinary().toByteBuffer()))
              : text(in -> HexFormat.of().formatHex(in.getBinary().getBytesUnsafe()));
    };
  }

  private static ParquetColumn decimal(PrimitiveTypeName stored, int precision, int scale) {
    Function<ColumnReader, BigDecimal> value =
        stored == PrimitiveTypeName.INT32 || stored == PrimitiveTypeName.INT64
            ? in -> BigDecimal.valueOf(integer(stored, in), scale)
            : in -> new BigDecimal(new BigInteger(in.getBinary().getBytesUnsafe()), scale);
    return precision <= ColumnType.MAX_PRECISION
        ? object(ColumnType.decimal(precision, scale), value::apply)
        : text(in -> value.apply(in).toPlainString());
  }

  private static long integer(PrimitiveTypeName stored, ColumnReader in) {
    return stored == PrimitiveTypeName.INT32 ? in.getInteger() : in.getLong();
  }

  private static long nanos(LogicalTypeAnnotation.TimeUnit unit) {
    return switch (unit) {
      case MILLIS -> NANOS_PER_MILLI;
      case MICROS -> 1_000;
      case NANOS -> 1;
    };
  }

  private static String timeOfDay(long nanos) {
    return DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.MIDNIGHT.plusNanos(nanos));
  }

  private static long legacyTimestamp(Binary value) {
    ByteBuffer bytes = value.toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
    long millis = bytes.getLong() / NANOS_PER_MILLI;
    return (bytes.getInt() - JULIAN_DAY_OF_EPOCH) * MILLIS_PER_DAY + millis;
  }

  private static String uuid(ByteBuffer bytes) {
    return new UUID(bytes.getLong(), bytes.getLong()).toString();
  }

  /** Bytes that are not text must still differ from one another. */
  private static String utf8OrHex(byte[] bytes) {
    return Utf8.isWellFormed(bytes)
        ? new String(bytes, StandardCharsets.UTF_8)
        : "\\x" + HexFormat.of().formatHex(bytes);
  }

  private static ParquetColumn integral(Name name, ToLongFunction<ColumnReader> value) {
    return new ParquetColumn(
        ColumnType.of(name), (in, out, row) -> out.setLong(row, value.applyAsLong(in)));
  }

  private static ParquetColumn floating(ToDoubleFunction<ColumnReader> value) {
    return new ParquetColumn(
        ColumnType.of(Name.DOUBLE), (in, out, row) -> out.setDouble(row, value.applyAsDouble(in)));
  }

  private static ParquetColumn text(Function<ColumnReader, Object> value) {
    return object(ColumnType.of(Name.VARCHAR), value);
  }

  private static ParquetColumn object(ColumnType type, Function<ColumnReader, Object> value) {
    return new ParquetColumn(type, (in, out, row) -> out.setObject(row, value.apply(in)));
  }
}
