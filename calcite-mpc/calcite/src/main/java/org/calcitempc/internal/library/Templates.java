package org.calcitempc.internal.library;

import static org.calcitempc.internal.library.Argument.FORMATTED;
import static org.calcitempc.internal.library.Argument.TEXT;
import static org.calcitempc.internal.library.LibraryFunction.fallible;
import static org.calcitempc.internal.library.LibraryFunction.of;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.IllegalFormatException;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.calcite.runtime.SqlFunctions;
import org.apache.calcite.sql.type.SqlTypeName;
import org.calcitempc.internal.runtime.MpcException;

/** {@code format} and {@code printf}, which put values into a text. */
final class Templates {
  private static final String SIZE =
      "(?<width>[1-9]\\d{0,5})?(?<commas>,)?(?:\\.(?<digits>\\d{1,3}))?";

  /** Each matches a doubled mark, a place for a value, or else a mark that is neither. */
  private static final Pattern BRACES =
      Pattern.compile(
          "(?<escape>\\{\\{|}})|\\{(?<index>\\d{1,4})?(?::(?<flags>[<>]?\\+?0?)"
              + SIZE
              + "(?<type>[dxXofes])?)?}|[{}]");

  private static final Pattern PERCENTS =
      Pattern.compile(
          "(?<escape>%%)|%(?:(?<index>[1-9]\\d{0,3})\\$)?(?<flags>[-+0,]*)"
              + SIZE
              + "(?<type>[dixXofes])|%");

  private static final int DEFAULT_DIGITS = 6;

  private Templates() {}

  static Stream<LibraryFunction> functions() {
    return Stream.of(
        of(fallible("FORMAT", v -> fill(v, true)), SqlTypeName.VARCHAR, 1, TEXT, FORMATTED),
        of(fallible("PRINTF", v -> fill(v, false)), SqlTypeName.VARCHAR, 1, TEXT, FORMATTED));
  }

  private static String fill(Object[] operands, boolean braces) {
    String template = (String) operands[0];
    Matcher place = (braces ? BRACES : PERCENTS).matcher(template);
    StringBuilder text = new StringBuilder();
    int next = 1;
    boolean used = false;
    while (place.find()) {
      String piece = place.group().substring(1);
      if (place.group("escape") == null) {
        int index =
            place.group("index") == null
                ? next++
                : Integer.parseInt(place.group("index")) + (braces ? 1 : 0);
        if (piece.isEmpty() || index >= operands.length) {
          throw new MpcException(
              "The template '%s' has %s at position %d"
                  .formatted(
                      template,
                      piece.isEmpty() ? "a mark that is not understood" : "no value for the place",
                      place.start() + 1));
        }
        piece = print(operands[index], place, braces);
        used = true;
      }
      place.appendReplacement(text, Matcher.quoteReplacement(piece));
    }
    // To PostgreSQL, format has the places of printf.
    return braces && !used && operands.length > 1 && template.contains("%")
        ? fill(operands, false)
        : place.appendTail(text).toString();
  }

  private static String print(Object value, Matcher place, boolean braces) {
    String flags =
        Objects.requireNonNullElse(place.group("flags"), "")
            + Objects.requireNonNullElse(place.group("commas"), "");
    String width = Objects.requireNonNullElse(place.group("width"), "");
    String digits = place.group("digits");
    boolean whole =
        value instanceof Number
            && !(value instanceof Double || value instanceof Float || value instanceof BigDecimal);
    String type =
        Objects.requireNonNullElse(place.group("type"), whole ? "d" : "s").replace('i', 'd');
    boolean left =
        flags.contains("<")
            || flags.contains("-")
            || (braces && !flags.contains(">") && value instanceof String);
    String text;
    try {
      String form =
          "%"
              + flags.replaceAll(width.isEmpty() || left ? "[<>0-]" : "[<>]", "")
              + (flags.contains("0") && !left ? width : "")
              + (digits == null ? "" : "." + digits)
              + type;
      text =
          String.format(
              Locale.ROOT,
              form,
              converted(value, type, digits == null ? DEFAULT_DIGITS : Integer.parseInt(digits)));
    } catch (IllegalFormatException e) {
      throw new MpcException("Cannot print " + value + " as " + place.group(), e);
    }
    String padding =
        " "
            .repeat(
                width.isEmpty()
                    ? 0
                    : Math.max(0, Integer.parseInt(width) - text.codePointCount(0, text.length())));
    return left ? text + padding : padding + text;
  }

  /** Java would round the shortest digits of a double, where C rounds its exact value. */
  private static Object converted(Object value, String type, int digits) {
    if (type.equals("s")) {
      return Calls.print(value);
    }
    if (!(value instanceof Number number
        && (type.equals("f") || type.equals("e"))
        && Double.isFinite(number.doubleValue()))) {
      return value;
    }
    BigDecimal exact =
        number instanceof Double || number instanceof Float
            ? new BigDecimal(number.doubleValue())
            : SqlFunctions.toBigDecimal(number);
    return type.equals("f")
        ? exact.setScale(digits, RoundingMode.HALF_EVEN)
        : exact.round(new MathContext(digits + 1, RoundingMode.HALF_EVEN));
  }
}
