package org.calcitempc.internal.files.text;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.List;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.ColumnType.Name;
import org.calcitempc.internal.files.format.Digits;
import org.calcitempc.internal.vector.ColumnBuilder;

/** Converts the fields of one column, for one thread. */
final class FieldReader {
  private static final long SERIAL_EPOCH_DAY = LocalDate.of(1899, 12, 30).toEpochDay();
  private static final long FIRST_SERIAL_DAY = LocalDate.of(1900, 3, 1).toEpochDay();
  private static final long END_SERIAL_DAY = LocalDate.of(10_000, 1, 1).toEpochDay();
  private static final List<String> TRUE = List.of("true", "t", "yes", "y", "1");
  private static final List<String> FALSE = List.of("false", "f", "no", "n", "0");

  private final Layout layout;
  private final int field;
  private final ColumnType type;
  private final DateScanner.Order order;
  private final boolean clean;
  private final NumberScanner number;
  private final DateScanner date = new DateScanner();

  FieldReader(Layout layout, int field, ColumnFormat format) {
    this.layout = layout;
    this.field = field;
    type = format.field().type();
    order = format.order();
    clean = format.clean();
    number = new NumberScanner(format.mark());
  }

  ColumnType type() {
    return type;
  }

  /** Adds the column's value in the current row. */
  void read(Tokenizer row, ColumnBuilder out) {
    if (layout.isNull(row, field)) {
      out.add(type.name() == Name.VARCHAR && layout.isEmptyText(row, field) ? "" : null);
    } else if (!add(row, out)) {
      String value = row.text(field).strip();
      if (!value.isEmpty() && !Text.isMissing(value)) {
        throw new RowFault(
            row.rowLine(), field, Text.quote(value) + " is not a valid " + type, null);
      }
      out.add(null);
    }
  }

  private boolean add(Tokenizer row, ColumnBuilder out) {
    byte[] bytes = row.bytes();
    int from = row.start(field);
    int to = row.end(field);
    return switch (type.name()) {
      case INTEGER, BIGINT -> addInteger(bytes, from, to, out);
      case DECIMAL -> number.scan(bytes, from, to) && addExact(out);
      case DOUBLE ->
          (number.scan(bytes, from, to) || scanFortran(row.text(field))) && addDouble(out);
      case DATE, TIMESTAMP ->
          date.scan(bytes, from, to)
              ? addDate(out)
              : number.scan(bytes, from, to) && addSerialDate(out);
      case BOOLEAN -> addBoolean(bytes, from, to, out) || addPaddedBoolean(row.text(field), out);
      case VARCHAR -> addText(row, out);
      default -> throw new IllegalStateException("Not a type of text: " + type);
    };
  }

  /** Reads {@code 1.} and {@code 1.5D+03}, which are text unless the column is declared. */
  private boolean scanFortran(String text) {
    byte[] usual =
        text.replaceFirst("(?<=\\d)\\.(?!\\d)", ".0")
            .replaceFirst("(?<=\\d)[dD]", "E")
            .getBytes(StandardCharsets.UTF_8);
    return number.scan(usual, 0, usual.length);
  }

  private boolean addInteger(byte[] bytes, int from, int to, ColumnBuilder out) {
    long value = Swar.parseInteger(bytes, from, to);
    if (value == Swar.NOT_PLAIN || !holds(value)) {
      return number.scan(bytes, from, to) && addExact(out);
    }
    out.addLong(value);
    return true;
  }

  private boolean holds(long value) {
    return value == (int) value || type.name() != Name.INTEGER;
  }

  private boolean addExact(ColumnBuilder out) {
    long units = number.toUnits(type.scale());
    if (units != Swar.NOT_PLAIN && holds(units)) {
      out.addLong(units);
      return true;
    }
    if (!number.isFinite()) {
      return false;
    }
    try {
      BigDecimal value = number.toDecimal().movePointRight(type.scale()).setScale(0);
      switch (type.name()) {
        case INTEGER -> out.addLong(value.intValueExact());
        case BIGINT -> out.addLong(value.longValueExact());
        default -> out.add(value);
      }
      return true;
    } catch (ArithmeticException e) {
      return false;
    }
  }

  /** Stores -0.0 as 0.0, because Calcite's outer joins and GROUP BY would tell the two apart. */
  private boolean addDouble(ColumnBuilder out) {
    out.addDouble(number.toDouble() + 0.0);
    return true;
  }

  private boolean addDate(ColumnBuilder out) {
    if (!date.isValid(order)) {
      return false;
    }
    out.addLong(
        type.name() == Name.DATE ? date.epochDay(order) : date.sinceEpoch(order, type.precision()));
    return true;
  }

  /** Reads a spreadsheet's count of days, from March 1900 on, where its calendar becomes right. */
  private boolean addSerialDate(ColumnBuilder out) {
    double days = number.toDouble() + SERIAL_EPOCH_DAY;
    if (!(days >= FIRST_SERIAL_DAY && days < END_SERIAL_DAY)) {
      return false;
    }
    out.addLong(
        type.name() == Name.DATE
            ? (long) Math.floor(days)
            : Math.round(days * DateScanner.MILLIS_PER_DAY)
                * Digits.tenTo(type.precision() - ColumnType.MILLIS));
    return true;
  }

  private static boolean addBoolean(byte[] bytes, int from, int to, ColumnBuilder out) {
    for (int i = 0; i < TRUE.size(); i++) {
      boolean truth = Text.spells(bytes, from, to, TRUE.get(i));
      if (truth || Text.spells(bytes, from, to, FALSE.get(i))) {
        out.addLong(truth ? 1 : 0);
        return true;
      }
    }
    return false;
  }

  private static boolean addPaddedBoolean(String text, ColumnBuilder out) {
    byte[] word = text.strip().getBytes(StandardCharsets.UTF_8);
    return addBoolean(word, 0, word.length, out);
  }

  private boolean addText(Tokenizer row, ColumnBuilder out) {
    int from = row.start(field);
    int to = row.end(field);
    if (!row.isEscaped(field) && (clean || Swar.isAscii(row.bytes(), from, to))) {
      out.addText(row.bytes(), from, to);
    } else {
      String text = row.text(field);
      out.add(text.isEmpty() ? null : text);
    }
    return true;
  }
}
