package org.calcitempc.internal.library;

import static org.calcitempc.internal.library.Argument.INTEGER;
import static org.calcitempc.internal.library.Argument.TEXT;
import static org.calcitempc.internal.library.LibraryFunction.fallible;
import static org.calcitempc.internal.library.LibraryFunction.of;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlReturnTypeInference;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeTransforms;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/** Functions of regular expressions, which are written as Java's are. */
final class RegexLibrary {
  private static final Cache<List<String>, Pattern> PATTERNS =
      CacheBuilder.newBuilder().maximumSize(256).build();

  private RegexLibrary() {}

  static Stream<LibraryFunction> functions() {
    SqlReturnTypeInference texts =
        LibraryFunction.listOf(ReturnTypes.VARCHAR.andThen(SqlTypeTransforms.FORCE_NULLABLE));
    return Stream.of(
        of(
            fallible("REGEXP_EXTRACT_ALL", RegexLibrary::extractAll),
            texts,
            2,
            TEXT,
            TEXT,
            INTEGER,
            TEXT),
        of(fallible("REGEXP_SPLIT_TO_ARRAY", RegexLibrary::split), texts, 2, TEXT, TEXT, TEXT),
        of(
            fallible("REGEXP_MATCHES", v -> matcher(v, 2).find()),
            SqlTypeName.BOOLEAN,
            2,
            TEXT,
            TEXT,
            TEXT),
        of(
            fallible("REGEXP_FULL_MATCH", v -> matcher(v, 2).matches()),
            SqlTypeName.BOOLEAN,
            2,
            TEXT,
            TEXT,
            TEXT),
        of(
            fallible("REGEXP_EXTRACT", RegexLibrary::extract),
            SqlTypeName.VARCHAR,
            2,
            TEXT,
            TEXT,
            INTEGER,
            TEXT),
        of(
            fallible("REGEXP_REPLACE", RegexLibrary::replace),
            SqlTypeName.VARCHAR,
            3,
            TEXT,
            TEXT,
            TEXT,
            TEXT));
  }

  private static String options(Object[] operands, int index) {
    return index < operands.length ? (String) operands[index] : "";
  }

  private static Matcher matcher(Object[] operands, int optionsIndex) {
    List<String> key = List.of((String) operands[1], options(operands, optionsIndex));
    Pattern pattern = PATTERNS.getIfPresent(key);
    if (pattern == null) {
      pattern = compile(key.get(0), key.get(1));
      PATTERNS.put(key, pattern);
    }
    return pattern.matcher((String) operands[0]);
  }

  private static Pattern compile(String regex, String options) {
    int flags = Pattern.UNIX_LINES | Pattern.UNICODE_CASE;
    for (int i = 0; i < options.length(); i++) {
      flags =
          switch (options.charAt(i)) {
            case 'i' -> flags | Pattern.CASE_INSENSITIVE;
            case 'c' -> flags & ~Pattern.CASE_INSENSITIVE;
            case 's' -> flags | Pattern.DOTALL;
            case 'l' -> flags | Pattern.LITERAL;
            case 'g' -> flags;
            default ->
                throw new MpcException(
                    "Unknown option '"
                        + options.charAt(i)
                        + "' of a regular expression; there are c, g, i, l and s");
          };
    }
    try {
      return Pattern.compile(options.contains("l") ? regex : inJava(regex), flags);
    } catch (PatternSyntaxException e) {
      throw new MpcException(
          "Invalid regular expression '" + regex + "': " + e.getDescription(), e);
    }
  }

  /** To Java, {@code [:digit:]} is seven characters, and {@code $} may be before a last newline. */
  private static String inJava(String regex) {
    boolean lines = Pattern.compile("\\(\\?[a-z]*m").matcher(regex).find();
    StringBuilder java = new StringBuilder();
    int classStart = -1;
    for (int i = 0; i < regex.length(); i++) {
      char c = regex.charAt(i);
      int nameEnd = classStart >= 0 && regex.startsWith("[:", i) ? regex.indexOf(":]", i + 2) : -1;
      if (c == '\\') {
        java.append(regex, i, Math.min(regex.length(), ++i + 1));
      } else if (nameEnd > i + 2) {
        java.append(namedClass(regex.substring(i + 2, nameEnd)));
        i = nameEnd + 1;
      } else if (classStart < 0) {
        java.append(c == '$' && !lines ? "\\z" : String.valueOf(c));
        classStart = c != '[' ? -1 : regex.startsWith("^", i + 1) ? i + 2 : i + 1;
      } else if (c == ']' && i > classStart) {
        java.append(c);
        classStart = -1;
      } else {
        java.append(c == '[' || c == ']' || c == '&' ? "\\" : "").append(c);
      }
    }
    return java.toString();
  }

  private static String namedClass(String name) {
    return switch (name) {
      case "word" -> "\\w";
      case "xdigit" -> "\\p{XDigit}";
      case "ascii" -> "\\p{ASCII}";
      default -> "\\p{" + Character.toUpperCase(name.charAt(0)) + name.substring(1) + "}";
    };
  }

  private static int group(Object[] operands, Matcher matcher) {
    long group = operands.length > 2 ? (long) operands[2] : 0;
    if (group < 0 || group > matcher.groupCount()) {
      throw new MpcException("The regular expression '" + operands[1] + "' has no group " + group);
    }
    return (int) group;
  }

  private static String extract(Object[] operands) {
    Matcher matcher = matcher(operands, 3);
    int group = group(operands, matcher);
    return matcher.find() ? Objects.requireNonNullElse(matcher.group(group), "") : "";
  }

  private static List<@Nullable String> extractAll(Object[] operands) {
    Matcher matcher = matcher(operands, 3);
    int group = group(operands, matcher);
    List<@Nullable String> found = new ArrayList<>();
    while (matcher.find()) {
      if (!splitsCharacter((String) operands[0], matcher.start())) {
        found.add(matcher.group(group));
      }
    }
    return found;
  }

  /** An empty match does not split at either end, or right after another match. */
  private static List<String> split(Object[] operands) {
    String text = (String) operands[0];
    Matcher matcher = matcher(operands, 2);
    List<String> parts = new ArrayList<>();
    int from = 0;
    while (matcher.find()) {
      int at = matcher.start();
      if (at < matcher.end() || (at > from && at < text.length() && !splitsCharacter(text, at))) {
        parts.add(text.substring(from, at));
        from = matcher.end();
      }
    }
    parts.add(text.substring(from));
    return parts;
  }

  private static boolean splitsCharacter(String text, int at) {
    return at < text.length() && Character.isLowSurrogate(text.charAt(at));
  }

  private static String replace(Object[] operands) {
    String text = (String) operands[0];
    Matcher matcher = matcher(operands, 3);
    boolean all = options(operands, 3).contains("g");
    StringBuilder result = new StringBuilder();
    int copied = 0;
    for (boolean first = true; (first || all) && matcher.find(); first = false) {
      int at = matcher.start();
      // Nothing is matched right after a match, or between the halves of a character.
      boolean spurious =
          at == matcher.end() && !first && (at == copied || splitsCharacter(text, at));
      if (!spurious) {
        result.append(text, copied, at);
        substitute((String) operands[2], matcher, result);
        copied = matcher.end();
      }
    }
    return result.append(text, copied, text.length()).toString();
  }

  private static void substitute(String replacement, Matcher match, StringBuilder result) {
    for (int i = 0; i < replacement.length(); i++) {
      char c = replacement.charAt(i);
      if (c != '\\') {
        result.append(c);
        continue;
      }
      char next = ++i < replacement.length() ? replacement.charAt(i) : ' ';
      if (next == '\\') {
        result.append(next);
      } else if (next >= '0' && next <= '9' && next - '0' <= match.groupCount()) {
        result.append(Objects.requireNonNullElse(match.group(next - '0'), ""));
      } else {
        throw new MpcException(
            "In the replacement '"
                + replacement
                + "', a backslash must be followed by another or by the number of a group");
      }
    }
  }
}
