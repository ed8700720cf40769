package org.calcitempc.internal.library;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.format.SignStyle;
import java.time.format.TextStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalField;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/** The formats of {@code strftime} and {@code strptime}. Times are milliseconds since 1970. */
final class TimeFormats {
  private static final Cache<List<Object>, DateTimeFormatter> FORMATTERS =
      CacheBuilder.newBuilder().maximumSize(256).build();
  private static final Map<Character, TemporalField> TWO_DIGITS =
      Map.of(
          'm', ChronoField.MONTH_OF_YEAR,
          'd', ChronoField.DAY_OF_MONTH,
          'H', ChronoField.HOUR_OF_DAY,
          'I', ChronoField.CLOCK_HOUR_OF_AMPM,
          'M', ChronoField.MINUTE_OF_HOUR,
          'S', ChronoField.SECOND_OF_MINUTE,
          'V', IsoFields.WEEK_OF_WEEK_BASED_YEAR);
  private static final int FIRST_YEAR_OF_TWO_DIGITS = 1969;
  private static final int UNNAMED_YEAR = 1900;

  private TimeFormats() {}

  static LocalDateTime toTime(BigDecimal millis) {
    BigDecimal seconds = millis.movePointLeft(3);
    BigDecimal whole = seconds.setScale(0, RoundingMode.FLOOR);
    int nanos = seconds.subtract(whole).movePointRight(9).intValue();
    return LocalDateTime.ofEpochSecond(whole.longValueExact(), nanos, ZoneOffset.UTC);
  }

  static BigDecimal toMillis(LocalDateTime time) {
    return BigDecimal.valueOf(time.toEpochSecond(ZoneOffset.UTC), -3)
        .add(BigDecimal.valueOf(time.getNano(), 6));
  }

  static String format(BigDecimal millis, String format) {
    return formatter(format, false).format(toTime(millis));
  }

  static BigDecimal parse(String text, String format) {
    BigDecimal time = tryParse(text, format);
    if (time == null) {
      throw unreadable(text, format);
    }
    return time;
  }

  static MpcException unreadable(String text, String format) {
    return new MpcException("Cannot read '" + text + "' as a time of the format '" + format + "'");
  }

  static @Nullable BigDecimal tryParse(String text, String format) {
    try {
      TemporalAccessor fields = formatter(format, true).parse(text.strip());
      int hour = get(fields, ChronoField.HOUR_OF_DAY, get(fields, ChronoField.HOUR_OF_AMPM, 0));
      LocalDateTime time =
          LocalDateTime.of(
              get(fields, ChronoField.YEAR, UNNAMED_YEAR),
              get(fields, ChronoField.MONTH_OF_YEAR, 1),
              get(fields, ChronoField.DAY_OF_MONTH, 1),
              hour,
              get(fields, ChronoField.MINUTE_OF_HOUR, 0),
              get(fields, ChronoField.SECOND_OF_MINUTE, 0),
              get(fields, ChronoField.NANO_OF_SECOND, 0));
      return toMillis(time);
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static int get(TemporalAccessor fields, ChronoField field, int otherwise) {
    return fields.isSupported(field) ? fields.get(field) : otherwise;
  }

  private static DateTimeFormatter formatter(String format, boolean reading) {
    List<Object> key = List.of(format, reading);
    DateTimeFormatter formatter = FORMATTERS.getIfPresent(key);
    if (formatter == null) {
      DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
      append(format, reading, builder);
      formatter = builder.toFormatter(Locale.US).withResolverStyle(ResolverStyle.STRICT);
      FORMATTERS.put(key, formatter);
    }
    return formatter;
  }

  private static void append(String format, boolean reading, DateTimeFormatterBuilder out) {
    for (int i = 0; i < format.length(); i++) {
      if (format.charAt(i) != '%') {
        out.appendLiteral(format.charAt(i));
        continue;
      }
      boolean unpadded = format.startsWith("-", i + 1);
      i += unpadded ? 2 : 1;
      char code = i < format.length() ? format.charAt(i) : ' ';
      // A reader takes 5 for 05, unless it could not tell where the next number begins.
      boolean crowded = format.startsWith("%", i + 1) || (i >= 3 && format.charAt(i - 3) == '%');
      TemporalField field = TWO_DIGITS.get(code);
      if (field != null && !(reading && code == 'V')) {
        out.appendValue(
            field, unpadded || (reading && !crowded) ? 1 : 2, 2, SignStyle.NOT_NEGATIVE);
      } else if (unpadded || !appendOther(code, reading, out)) {
        throw new MpcException(
            "Unknown field '%"
                + (unpadded ? "-" : "")
                + code
                + "' in the time format '"
                + format
                + "'");
      }
    }
  }

  private static boolean appendOther(char code, boolean reading, DateTimeFormatterBuilder out) {
    if (reading && (code == 'G' || code == 'u')) {
      return false;
    }
    switch (code) {
      case 'Y' -> out.appendValue(ChronoField.YEAR, 4, reading ? 4 : 9, SignStyle.NORMAL);
      case 'y' -> out.appendValueReduced(ChronoField.YEAR, 2, 2, FIRST_YEAR_OF_TWO_DIGITS);
      case 'G' -> out.appendValue(IsoFields.WEEK_BASED_YEAR, 4, 9, SignStyle.NORMAL);
      case 'j' -> out.appendValue(ChronoField.DAY_OF_YEAR, 3);
      case 'u' -> out.appendValue(ChronoField.DAY_OF_WEEK);
      case 'a' -> out.appendText(ChronoField.DAY_OF_WEEK, TextStyle.SHORT);
      case 'A' -> out.appendText(ChronoField.DAY_OF_WEEK, TextStyle.FULL);
      case 'b' -> out.appendText(ChronoField.MONTH_OF_YEAR, TextStyle.SHORT);
      case 'B' -> out.appendText(ChronoField.MONTH_OF_YEAR, TextStyle.FULL);
      case 'p' -> out.appendText(ChronoField.AMPM_OF_DAY, TextStyle.SHORT);
      case 'g' -> out.appendFraction(ChronoField.NANO_OF_SECOND, reading ? 1 : 3, 3, false);
      case 'f' -> out.appendFraction(ChronoField.NANO_OF_SECOND, reading ? 1 : 6, 6, false);
      case 'n' -> out.appendFraction(ChronoField.NANO_OF_SECOND, reading ? 1 : 9, 9, false);
      case 'F' -> append("%Y-%m-%d", reading, out);
      case 'T' -> append("%H:%M:%S", reading, out);
      case '%' -> out.appendLiteral('%');
      default -> {
        return false;
      }
    }
    return true;
  }
}
