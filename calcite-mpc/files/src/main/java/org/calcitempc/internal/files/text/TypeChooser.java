package org.calcitempc.internal.files.text;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.ColumnType.Name;
import org.calcitempc.internal.files.format.Field;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.files.text.ColumnProfile.Trait;
import org.calcitempc.internal.files.text.DateScanner.Order;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/**
 * Chooses each column's type from its profile. Where a column alone is ambiguous, the file's other
 * columns may settle it; what stays ambiguous is an error.
 */
final class TypeChooser {
  private final Layout layout;
  private final Survey survey;
  private final Overrides overrides;
  private final TimeTypes times;
  private final Findings findings;
  private final Set<Character> marksInFile = new HashSet<>();
  private final Set<Order> ordersInFile = new HashSet<>();

  TypeChooser(
      Layout layout, Survey survey, Overrides overrides, TimeTypes times, Findings findings) {
    this.layout = layout;
    this.survey = survey;
    this.overrides = overrides;
    this.times = times;
    this.findings = findings;
    for (ColumnProfile profile : survey.profiles()) {
      if (profile.isAll(Trait.NUMBER)) {
        NumberProfile comma = profile.numbers(',');
        boolean withPoint = profile.numbers('.').isPossible();
        if (withPoint != comma.isPossible() && (withPoint || comma.hasComma())) {
          marksInFile.add(withPoint ? '.' : ',');
        } else if (layout.dialect().separator() == ';' && profile.suggestsThousandsPoints()) {
          marksInFile.add(',');
        }
      } else if (profile.isAll(Trait.DATE)) {
        ordersInFile.addAll(provenOrders(profile));
      }
    }
  }

  List<ColumnFormat> columns(Map<Integer, Name> declared) {
    checkEncoding();
    int count = layout.names().size();
    while (count > layout.required() && survey.profiles().get(count - 1).bytes() == 0) {
      count--;
    }
    return IntStream.range(0, count).mapToObj(i -> column(i, declared.get(i))).toList();
  }

  private void checkEncoding() {
    List<ColumnProfile> profiles = survey.profiles();
    if (profiles.stream().mapToLong(ColumnProfile::otherBytesLead).sum() > 0) {
      int column = 0;
      while (!profiles.get(column).has(Trait.OTHER_BYTES)) {
        column++;
      }
      throw error(
          column,
          Trait.OTHER_BYTES,
          "seems to be neither UTF-8 nor Windows-1252",
          "the right encoding, such as 'encoding = windows-1251',");
    }
  }

  private ColumnFormat column(int index, @Nullable Name declared) {
    ColumnProfile profile = survey.profiles().get(index);
    Name name = declared == null ? kindOf(index, profile) : declared;
    char mark = '.';
    Order order = Order.DMY;
    ColumnType type =
        name == Name.TIMESTAMP ? ColumnType.time(name, precision(profile)) : ColumnType.of(name);
    if (name == Name.DATE || name == Name.TIMESTAMP) {
      order = order(index, profile);
      mark = profile.numbers('.').isPossible() ? '.' : ',';
    } else if (name != Name.VARCHAR && name != Name.BOOLEAN) {
      mark = mark(index, profile);
      NumberProfile numbers = profile.numbers(mark);
      if (declared == null) {
        type = isNumeric(numbers, mark) ? numbers.type() : ColumnType.of(Name.VARCHAR);
      } else if (declared == Name.DECIMAL) {
        type = declaredDecimal(index, profile, numbers);
      }
    }
    if (type.name() != Name.VARCHAR && profile.has(Trait.MISSING)) {
      note(index, profile.example(Trait.MISSING), "is read as NULL");
    }
    if (type.name() != Name.VARCHAR && mark == ',' && profile.has(Trait.MARKED_NUMBER)) {
      note(index, profile.example(Trait.MARKED_NUMBER), "is read with a decimal comma");
    }
    return new ColumnFormat(
        new Field(layout.names().get(index), type), mark, order, profile.isClean());
  }

  /** Returns the coarsest precision that holds a column's times, or else the finest that can be. */
  private int precision(ColumnProfile profile) {
    if (times == TimeTypes.PLAIN || !profile.has(Trait.FINER_THAN_MILLIS)) {
      return ColumnType.MILLIS;
    }
    boolean fitsNanos = !profile.has(Trait.BEYOND_NANOS) && !profile.has(Trait.NUMBER);
    return profile.has(Trait.FINER_THAN_MICROS) && fitsNanos ? ColumnType.NANOS : ColumnType.MICROS;
  }

  /** Returns the column's family of types, with {@code DECIMAL} for any number. */
  private Name kindOf(int index, ColumnProfile profile) {
    if (profile.isAll(Trait.NUMBER)) {
      return Name.DECIMAL;
    }
    if (profile.isAll(Trait.BOOLEAN)) {
      return Name.BOOLEAN;
    }
    if (!profile.isAll(Trait.DATE)) {
      if (profile.turnsToText()) {
        note(index, profile.example(Trait.TEXT), "makes the column text");
      }
      return Name.VARCHAR;
    }
    int precision = precision(profile);
    Trait finer =
        switch (precision) {
          case ColumnType.MILLIS -> Trait.FINER_THAN_MILLIS;
          case ColumnType.MICROS -> Trait.FINER_THAN_MICROS;
          default -> Trait.FINER_THAN_NANOS;
        };
    if (profile.has(finer)) {
      note(
          index,
          profile.example(finer),
          "is finer than a TIMESTAMP(" + precision + "), and makes the column text");
      return Name.VARCHAR;
    }
    return profile.has(Trait.TIME_OF_DAY) ? Name.TIMESTAMP : Name.DATE;
  }

  /** Digits in groups of three may be addresses or codes, unless the file writes numbers so. */
  private boolean isNumeric(NumberProfile numbers, char mark) {
    boolean customary =
        overrides.has("decimal")
            || marksInFile.contains(',')
            || (layout.dialect().separator() == ';' && marksInFile.isEmpty());
    boolean doubtful = numbers.mayBeGroupedCodes() || (mark == ',' && !numbers.hasComma());
    return numbers.isPossible() && (customary || !doubtful);
  }

  private ColumnType declaredDecimal(int index, ColumnProfile profile, NumberProfile numbers) {
    if (profile.has(Trait.TEXT)) {
      throw error(index, Trait.TEXT, "is not a valid DECIMAL", null);
    }
    if (!numbers.fitsDecimal()) {
      throw new MpcException(
          "%s: column %s needs more than the %d digits of a DECIMAL"
              .formatted(
                  layout.input().path(), layout.names().get(index), ColumnType.MAX_PRECISION));
    }
    return numbers.decimal();
  }

  private char mark(int index, ColumnProfile profile) {
    if (overrides.has("decimal")) {
      return overrides.is("decimal", "comma") ? ',' : '.';
    }
    NumberProfile point = profile.numbers('.');
    if (!profile.numbers(',').isPossible() || !profile.has(Trait.MARKED_NUMBER)) {
      return '.';
    }
    if (!point.isPossible()) {
      return ',';
    }
    // Every value is like 1.234 or 1,234.
    byte separator = layout.dialect().separator();
    if (marksInFile.equals(Set.of('.'))) {
      return '.';
    }
    if (marksInFile.equals(Set.of(',')) && separator != ',') {
      return ',';
    }
    if (marksInFile.isEmpty() && (separator == ',' || (separator != ';' && !point.hasComma()))) {
      return '.';
    }
    if (marksInFile.isEmpty() && separator == ';' && point.hasComma()) {
      return ',';
    }
    throw error(
        index,
        Trait.MARKED_NUMBER,
        "is ambiguous: its mark may stand before decimals or between thousands",
        "'decimal = point' or 'decimal = comma'");
  }

  private Order order(int index, ColumnProfile profile) {
    if (overrides.has("dates")) {
      Order order = overrides.is("dates", "dmy") ? Order.DMY : Order.MDY;
      Trait contrary = order == Order.DMY ? Trait.ONLY_MONTH_FIRST : Trait.ONLY_DAY_FIRST;
      if (profile.has(contrary)) {
        throw error(index, contrary, "is not a date in the order that 'dates' sets", null);
      }
      return order;
    }
    Set<Order> proven = provenOrders(profile);
    if (proven.size() > 1) {
      String other = Text.quote(profile.example(Trait.ONLY_DAY_FIRST).value());
      throw error(
          index,
          Trait.ONLY_MONTH_FIRST,
          "has the month first, but " + other + " has the day first",
          "'type." + layout.names().get(index) + " = varchar'");
    }
    if (proven.size() == 1) {
      return proven.iterator().next();
    }
    if (!profile.has(Trait.AMBIGUOUS_DATE)) {
      return Order.DMY;
    }
    if (ordersInFile.size() == 1) {
      return ordersInFile.iterator().next();
    }
    throw error(
        index,
        Trait.AMBIGUOUS_DATE,
        "is an ambiguous date: the day or the month may come first",
        "'dates = dmy' or 'dates = mdy'");
  }

  private static Set<Order> provenOrders(ColumnProfile profile) {
    Set<Order> orders = new HashSet<>();
    if (profile.has(Trait.ONLY_DAY_FIRST)) {
      orders.add(Order.DMY);
    }
    if (profile.has(Trait.ONLY_MONTH_FIRST)) {
      orders.add(Order.MDY);
    }
    return orders;
  }

  private void note(int column, Example example, String predicate) {
    long line = survey.blocks().get(example.block()).firstLine() + example.line();
    findings.note(
        "Column %s: %s on line %d %s"
            .formatted(layout.names().get(column), Text.quote(example.value()), line, predicate));
  }

  private MpcException error(int column, Trait trait, String problem, @Nullable String setting) {
    Example example = survey.profiles().get(column).example(trait);
    return layout.error(
        new RowFault(example.line(), column, Text.quote(example.value()) + " " + problem, setting),
        survey.blocks().get(example.block()).firstLine());
  }
}
