package org.calcitempc.internal.statement;

import com.google.common.primitives.Longs;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.calcitempc.Strategy;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.FileAccess;

/** Parses the values of options. A bad one is refused with the key and what is allowed. */
public final class OptionValues {
  private static final Pattern SIZE =
      Pattern.compile("(\\d+(?:\\.\\d+)?) ?(?:([kmgt])i?)?b?", Pattern.CASE_INSENSITIVE);

  private OptionValues() {}

  public static Strategy strategy(String value) {
    return Stream.of(Strategy.values())
        .filter(strategy -> strategy.toString().equalsIgnoreCase(value.strip()))
        .findFirst()
        .orElseThrow(
            () ->
                bad(
                    "strategy",
                    value,
                    "one of "
                        + Stream.of(Strategy.values())
                            .map(Strategy::toString)
                            .collect(Collectors.joining(", "))));
  }

  public static int servers(String value) {
    return (int)
        integer(
            "servers",
            value,
            1,
            JoinOptions.MAX_SERVERS,
            "an integer from 1 to " + JoinOptions.MAX_SERVERS);
  }

  public static int threads(String value) {
    return (int) integer("threads", value, 1, Integer.MAX_VALUE, "an integer, 1 or more");
  }

  public static long roundCost(String value) {
    return integer("roundCost", value, 0, Long.MAX_VALUE, "a whole number of tuples, 0 or more");
  }

  public static long seed(String value) {
    return integer("seed", value, Long.MIN_VALUE, Long.MAX_VALUE, "a 64-bit integer (a long)");
  }

  public static String engine(String value) {
    String name = value.strip().toLowerCase(Locale.ROOT);
    if (!name.equals("threads") && !name.equals("spark")) {
      throw bad("engine", value, "threads or spark");
    }
    return name;
  }

  public static FileAccess.Scope fileAccess(String value) {
    return switch (value.strip().toLowerCase(Locale.ROOT)) {
      case "data" -> FileAccess.Scope.DATA;
      case "any" -> FileAccess.Scope.ANY;
      default -> throw bad("fileAccess", value, "data or any");
    };
  }

  /** Parses a number of bytes, such as {@code 64m}. */
  public static long memory(String value) {
    Matcher size = SIZE.matcher(value.strip());
    if (size.matches()) {
      int shift =
          size.group(2) == null
              ? 0
              : 10 * (1 + "kmgt".indexOf(size.group(2).toLowerCase(Locale.ROOT)));
      BigInteger bytes =
          new BigDecimal(size.group(1)).multiply(BigDecimal.valueOf(1L << shift)).toBigInteger();
      if (bytes.signum() > 0 && bytes.bitLength() < Long.SIZE) {
        return bytes.longValue();
      }
    }
    throw bad("memory", value, "a size above 0, such as 64m or 2g");
  }

  public static Path path(String key, String value, String allowed, Predicate<Path> test) {
    try {
      if (!value.isBlank() && test.test(Path.of(value))) {
        return Path.of(value);
      }
    } catch (InvalidPathException e) {
      throw bad(key, value, allowed + " (" + e.getReason() + ")");
    }
    throw bad(key, value, allowed);
  }

  private static long integer(String key, String value, long min, long max, String allowed) {
    Long parsed = Longs.tryParse(value.strip());
    if (parsed == null || parsed < min || parsed > max) {
      throw bad(key, value, allowed);
    }
    return parsed;
  }

  public static MpcException bad(String key, String value, String allowed) {
    return new MpcException("Bad value '" + value + "' for '" + key + "': it must be " + allowed);
  }
}
