package org.calcitempc.internal.files.output;

import static java.util.Objects.requireNonNull;
import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.BINARY;
import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.INT32;
import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.INT64;

import com.google.common.base.Utf8;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.apache.calcite.avatica.util.ByteString;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.Names;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.DoubleColumn;
import org.calcitempc.internal.vector.TextColumn;
import org.jspecify.annotations.Nullable;

/** How Parquet stores the values of one SQL type. */
record ParquetField(Type stored, Encoder encoder) {
  private static final int INT_DIGITS = 9;
  private static final int LONG_DIGITS = 18;
  private static final int UUID_BYTES = 16;

  /** Hands over a value that is not NULL. */
  @FunctionalInterface
  interface Encoder {
    void add(RecordConsumer out, Column column, int row);
  }

  static List<ParquetField> ofFields(RelDataType rowType) {
    List<String> names = Names.distinct(rowType.getFieldNames());
    return rowType.getFieldList().stream()
        .map(field -> of(names.get(field.getIndex()), field.getType()))
        .toList();
  }

  /** Writes a value as the field with the given index in its record or group. */
  void write(RecordConsumer out, int index, Column column, int row) {
    if (!column.isNull(row)) {
      out.startField(stored.getName(), index);
      encoder.add(out, column, row);
      out.endField(stored.getName(), index);
    }
  }

  private static ParquetField of(String name, RelDataType type) {
    Subject subject = new Subject(name, type, Representation.of(type));
    if (subject.form.form() == Representation.Form.OBJECT) {
      return ofObjects(subject);
    }
    return switch (type.getSqlTypeName()) {
      case BOOLEAN ->
          subject.as(
              PrimitiveTypeName.BOOLEAN,
              null,
              (out, column, row) -> out.addBoolean(subject.count(column, row) != 0));
      case TINYINT -> subject.counts(INT32, LogicalTypeAnnotation.intType(Byte.SIZE, true));
      case SMALLINT -> subject.counts(INT32, LogicalTypeAnnotation.intType(Short.SIZE, true));
      case INTEGER -> subject.counts(INT32, null);
      case BIGINT -> subject.counts(INT64, null);
      case DECIMAL -> decimal(subject);
      case REAL ->
          subject.as(
              PrimitiveTypeName.FLOAT,
              null,
              (out, column, row) -> out.addFloat((float) floating(column, row)));
      case FLOAT, DOUBLE ->
          subject.as(
              PrimitiveTypeName.DOUBLE,
              null,
              (out, column, row) -> out.addDouble(floating(column, row)));
      case CHAR, VARCHAR -> text(subject);
      case DATE -> subject.counts(INT32, LogicalTypeAnnotation.dateType());
      case TIME, TIME_WITH_LOCAL_TIME_ZONE ->
          subject.counts(
              subject.unit() == TimeUnit.MILLIS ? INT32 : INT64,
              LogicalTypeAnnotation.timeType(
                  type.getSqlTypeName() != SqlTypeName.TIME, subject.unit()));
      case TIMESTAMP, TIMESTAMP_WITH_LOCAL_TIME_ZONE ->
          subject.counts(
              INT64,
              LogicalTypeAnnotation.timestampType(
                  type.getSqlTypeName() != SqlTypeName.TIMESTAMP, subject.unit()));
      // Parquet has intervals, but parquet-java marks them so that DuckDB reads only NULLs.
      default -> throw subject.unsupported();
    };
  }

  private static ParquetField ofObjects(Subject subject) {
    return switch (subject.type.getSqlTypeName()) {
      case NULL -> subject.counts(INT32, null);
      case BINARY, VARBINARY ->
          subject.as(
              BINARY,
              null,
              (out, column, row) ->
                  out.addBinary(Binary.fromConstantByteArray(bytes(value(column, row)))));
      case UUID ->
          subject.fixed(
              UUID_BYTES,
              LogicalTypeAnnotation.uuidType(),
              (bytes, column, row) -> {
                UUID id = (UUID) value(column, row);
                bytes.putLong(id.getMostSignificantBits()).putLong(id.getLeastSignificantBits());
              });
      case ARRAY, MULTISET -> list(subject.name, requireNonNull(subject.type.getComponentType()));
      case ROW -> struct(subject.name, subject.type);
      default -> throw subject.unsupported();
    };
  }

  private static Object value(Column column, int row) {
    return requireNonNull(column.get(row));
  }

  private static byte[] bytes(Object value) {
    return value instanceof ByteString string ? string.getBytes() : (byte[]) value;
  }

  private static double floating(Column column, int row) {
    return column instanceof DoubleColumn own
        ? own.values()[row]
        : ((Number) value(column, row)).doubleValue();
  }

  private static ParquetField text(Subject subject) {
    return subject.as(
        BINARY,
        LogicalTypeAnnotation.stringType(),
        (out, column, row) -> {
          TextColumn text = (TextColumn) column;
          byte[] bytes = text.pool().bytes();
          int from = text.pool().offsets()[text.codes()[row]];
          int length = text.pool().offsets()[text.codes()[row] + 1] - from;
          if (!Utf8.isWellFormed(bytes, from, length)) {
            throw subject.unfit("a text with half of a surrogate pair");
          }
          // Parquet copies a reused array, where it would otherwise keep the whole pool alive.
          out.addBinary(Binary.fromReusedByteArray(bytes, from, length));
        });
  }

  private static ParquetField decimal(Subject subject) {
    int precision = subject.type.getPrecision();
    LogicalTypeAnnotation meaning =
        LogicalTypeAnnotation.decimalType(subject.form.scale(), precision);
    BigInteger limit = BigInteger.TEN.pow(precision);
    if (precision <= LONG_DIGITS) {
      return subject.counts(precision <= INT_DIGITS ? INT32 : INT64, meaning, limit.longValue());
    }
    int length = limit.bitLength() / Byte.SIZE + 1;
    return subject.fixed(
        length,
        meaning,
        (bytes, column, row) -> {
          BigInteger count = subject.wideCount(column, row);
          if (count.abs().compareTo(limit) >= 0) {
            throw subject.unfit(column, row);
          }
          byte[] digits = count.toByteArray();
          Arrays.fill(bytes.array(), (byte) (count.signum() < 0 ? -1 : 0));
          bytes.put(length - digits.length, digits);
        });
  }

  private static ParquetField list(String name, RelDataType elementType) {
    ParquetField element = of("element", elementType);
    Representation form = Representation.of(elementType);
    return new ParquetField(
        Types.optionalList().element(element.stored).named(name),
        (out, column, row) -> {
          Column elements = form.column(partsOf(value(column, row)));
          out.startGroup();
          if (elements.size() > 0) {
            out.startField("list", 0);
            for (int i = 0; i < elements.size(); i++) {
              out.startGroup();
              element.write(out, 0, elements, i);
              out.endGroup();
            }
            out.endField("list", 0);
          }
          out.endGroup();
        });
  }

  private static ParquetField struct(String name, RelDataType type) {
    List<ParquetField> fields = ofFields(type);
    List<Representation> forms = Representation.ofFields(type);
    return new ParquetField(
        Types.optionalGroup()
            .addFields(fields.stream().map(ParquetField::stored).toArray(Type[]::new))
            .named(name),
        (out, column, row) -> {
          Object whole = value(column, row);
          // Calcite may hold a row of one field as just that field.
          List<?> values =
              fields.size() == 1 && !(whole instanceof Object[] || whole instanceof List)
                  ? List.of(whole)
                  : partsOf(whole);
          out.startGroup();
          for (int i = 0; i < fields.size(); i++) {
            fields.get(i).write(out, i, forms.get(i).column(values.subList(i, i + 1)), 0);
          }
          out.endGroup();
        });
  }

  private static List<?> partsOf(Object value) {
    return value instanceof Object[] array ? Arrays.asList(array) : (List<?>) value;
  }

  /** Fills the bytes of a value of fixed length. */
  @FunctionalInterface
  private interface Filler {
    void fill(ByteBuffer bytes, Column column, int row);
  }

  /** The column that a field is made for. */
  private record Subject(String name, RelDataType type, Representation form) {
    ParquetField as(
        PrimitiveTypeName stored, @Nullable LogicalTypeAnnotation meaning, Encoder encoder) {
      return new ParquetField(Types.optional(stored).as(meaning).named(name), encoder);
    }

    ParquetField counts(PrimitiveTypeName stored, @Nullable LogicalTypeAnnotation meaning) {
      return counts(stored, meaning, 0);
    }

    /** Stores counts of the type's unit, which must be below the limit unless that is 0. */
    ParquetField counts(
        PrimitiveTypeName stored, @Nullable LogicalTypeAnnotation meaning, long limit) {
      return as(
          stored,
          meaning,
          (out, column, row) -> {
            long count = count(column, row);
            if (limit > 0 && (count >= limit || count <= -limit)) {
              throw unfit(column, row);
            } else if (stored == INT32) {
              out.addInteger(Math.toIntExact(count));
            } else {
              out.addLong(count);
            }
          });
    }

    ParquetField fixed(int length, LogicalTypeAnnotation meaning, Filler filler) {
      return new ParquetField(
          Types.optional(FIXED_LEN_BYTE_ARRAY).length(length).as(meaning).named(name),
          (out, column, row) -> {
            ByteBuffer bytes = ByteBuffer.allocate(length);
            filler.fill(bytes, column, row);
            out.addBinary(Binary.fromConstantByteArray(bytes.array()));
          });
    }

    TimeUnit unit() {
      return form.scale() == 0
          ? TimeUnit.MILLIS
          : form.scale() == 3 ? TimeUnit.MICROS : TimeUnit.NANOS;
    }

    long count(Column column, int row) {
      if (column.kind().isIntegral()) {
        return Column.integer(column, row);
      }
      BigInteger count = wideCount(column, row);
      if (count.bitLength() >= Long.SIZE) {
        throw unfit(column, row);
      }
      return count.longValue();
    }

    BigInteger wideCount(Column column, int row) {
      try {
        return column.exact(row).toBigIntegerExact();
      } catch (ArithmeticException hasFraction) {
        throw unfit(column, row);
      }
    }

    MpcException unsupported() {
      return new MpcException(
          "Cannot write column %s to Parquet, since its type is %s. CAST it to another"
              .formatted(name, type));
    }

    MpcException unfit(Column column, int row) {
      return unfit(
          form.form() == Representation.Form.DECIMAL
              ? "the value " + form.exact(column, row).toPlainString()
              : "a value out of range");
    }

    MpcException unfit(String value) {
      return new MpcException(
          "Cannot write column %s to Parquet as %s: it has %s. CAST it to another type"
              .formatted(name, type, value));
    }
  }
}
