package org.calcitempc.internal.library;

import static org.calcitempc.internal.library.Argument.INTEGER;
import static org.calcitempc.internal.library.Argument.PRINTED;
import static org.calcitempc.internal.library.Argument.TEXT;
import static org.calcitempc.internal.library.LibraryFunction.fallible;
import static org.calcitempc.internal.library.LibraryFunction.of;
import static org.calcitempc.internal.library.LibraryFunction.total;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.runtime.SqlFunctions;
import org.apache.calcite.sql.SqlOperatorBinding;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.expr.Constant;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.expr.LikePattern;
import org.calcitempc.internal.expr.Passes;
import org.calcitempc.internal.expr.TextFunctions;
import org.calcitempc.internal.rex.RowFunction;
import org.calcitempc.internal.rex.RowOperator;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/** Functions of text. Their positions and lengths count code points. */
final class TextLibrary {
  private static final SqlTypeName VARCHAR = SqlTypeName.VARCHAR;

  /** No function makes a longer text, since a few would fill the heap. */
  private static final long MOST_CHARACTERS = 1 << 28;

  private static final RowOperator DROP =
      total(
          "$DROP",
          v ->
              ((String) v[0])
                  .substring(Math.min(((String) v[0]).length(), ((String) v[1]).length())));

  private TextLibrary() {}

  static Stream<LibraryFunction> functions() {
    RowFunction find = v -> position((String) v[0], (String) v[1]);
    return Stream.of(
        of(
            new RowOperator(
                "LENGTH",
                true,
                v -> length((String) v[0]),
                e -> new TextFunctions.CharLength(e.get(0), true)),
            SqlTypeName.BIGINT,
            1,
            TEXT),
        of(
            new RowOperator("SUBSTR", true, TextLibrary::substr, TextLibrary::substrLoop),
            VARCHAR,
            2,
            TEXT,
            INTEGER,
            INTEGER),
        of(total("LEFT", v -> left((String) v[0], (long) v[1])), VARCHAR, 2, TEXT, INTEGER),
        of(total("RIGHT", v -> right((String) v[0], (long) v[1])), VARCHAR, 2, TEXT, INTEGER),
        of(fallible("LPAD", v -> pad(v, true)), VARCHAR, 2, TEXT, INTEGER, TEXT),
        of(fallible("RPAD", v -> pad(v, false)), VARCHAR, 2, TEXT, INTEGER, TEXT),
        of(total("LTRIM", v -> trim(v, true)), VARCHAR, 1, TEXT, TEXT),
        of(total("BTRIM", TextLibrary::trimBoth), VARCHAR, 1, TEXT, TEXT),
        of(total("RTRIM", v -> trim(v, false)), VARCHAR, 1, TEXT, TEXT),
        of(fallible("REPEAT", v -> repeat((String) v[0], (long) v[1])), VARCHAR, 2, TEXT, INTEGER),
        of(
            total("REVERSE", v -> new StringBuilder((String) v[0]).reverse().toString()),
            VARCHAR,
            1,
            TEXT),
        of(
            total("TRANSLATE3", v -> translate((String) v[0], (String) v[1], (String) v[2])),
            VARCHAR,
            3,
            TEXT,
            TEXT,
            TEXT),
        of(
            total("SPLIT_PART", v -> part(split((String) v[0], (String) v[1]), (long) v[2])),
            VARCHAR,
            3,
            TEXT,
            TEXT,
            INTEGER),
        of(total("STRPOS", find), SqlTypeName.BIGINT, 2, TEXT, TEXT),
        of(total("INSTR", find), SqlTypeName.BIGINT, 2, TEXT, TEXT),
        search("STARTS_WITH", v -> ((String) v[0]).startsWith((String) v[1]), "", "%"),
        search("ENDS_WITH", v -> ((String) v[0]).endsWith((String) v[1]), "%", ""),
        search("CONTAINS", v -> ((String) v[0]).contains((String) v[1]), "%", "%"),
        of(fallible("CHR", v -> character((long) v[0])), VARCHAR, 1, INTEGER),
        of(total("MD5", v -> SqlFunctions.md5((String) v[0])), VARCHAR, 1, TEXT),
        of("CONCAT", List.of(PRINTED), 1, ReturnTypes.explicit(VARCHAR), TextLibrary::concat),
        of(
            "CONCAT_WS",
            List.of(TEXT, PRINTED),
            2,
            TextLibrary::likeSeparator,
            TextLibrary::concatWith),
        of(
            total("STRING_SPLIT", v -> split((String) v[0], (String) v[1])),
            LibraryFunction.listOf(ReturnTypes.explicit(VARCHAR)),
            2,
            TEXT,
            TEXT));
  }

  private static RelDataType likeSeparator(SqlOperatorBinding call) {
    RelDataTypeFactory types = call.getTypeFactory();
    return types.createTypeWithNullability(
        types.createSqlType(VARCHAR), call.getOperandType(0).isNullable());
  }

  private static RexNode concat(Calls calls, List<RexNode> parts) {
    return parts.stream()
        .map(
            part ->
                part.getType().isNullable()
                    ? calls.call(SqlStdOperatorTable.COALESCE, part, calls.text(""))
                    : part)
        .reduce((a, b) -> calls.call(SqlStdOperatorTable.CONCAT, a, b))
        .orElseThrow();
  }

  /** Puts the separator before each part that is not NULL, and takes the first away again. */
  private static RexNode concatWith(Calls calls, List<RexNode> operands) {
    RexNode separator = operands.get(0);
    List<RexNode> parts =
        Util.skip(operands).stream()
            .map(part -> calls.call(SqlStdOperatorTable.CONCAT, separator, part))
            .toList();
    return calls.strict(DROP, VARCHAR, List.of(concat(calls, parts), separator));
  }

  /** Returns a test that is a LIKE if what it looks for is constant. */
  private static LibraryFunction search(
      String name, RowFunction test, String before, String after) {
    RowOperator.Loop like =
        operands ->
            operands.get(1) instanceof Constant word && word.value().get(0) instanceof String text
                ? new Passes(
                    operands.get(0),
                    LikePattern.of(before + text.replaceAll("[%_!]", "!$0") + after, '!', false))
                : null;
    return of(new RowOperator(name, true, test, like), SqlTypeName.BOOLEAN, 2, TEXT, TEXT);
  }

  private static long length(String text) {
    return text.codePointCount(0, text.length());
  }

  /** Returns the code points from one position up to another, as far as there are any. */
  private static String slice(String text, long from, long to) {
    long start = Math.max(0, from);
    long end = Math.min(length(text), to);
    return start >= end
        ? ""
        : text.substring(
            text.offsetByCodePoints(0, (int) start), text.offsetByCodePoints(0, (int) end));
  }

  /** Keeps a sum of two from overflowing. */
  private static long clamp(long count) {
    return Math.max(-1L << 40, Math.min(1L << 40, count));
  }

  /** A negative start counts from the end, and a negative length goes backwards. */
  private static String substr(Object[] operands) {
    String text = (String) operands[0];
    long position = clamp((long) operands[1]);
    long start = position < 0 ? length(text) + position : position - 1;
    long end = operands.length == 2 ? Long.MAX_VALUE : start + clamp((long) operands[2]);
    return slice(text, Math.min(start, end), Math.max(start, end));
  }

  private static @Nullable Expr substrLoop(List<Expr> operands) {
    int start = positive(operands.get(1));
    int length = operands.size() == 2 ? Integer.MAX_VALUE : positive(operands.get(2));
    return start == 0 || length == 0
        ? null
        : new TextFunctions.Substring(
            operands.get(0),
            start - 1,
            (int) Math.min(Integer.MAX_VALUE, start - 1L + length),
            true);
  }

  /** Returns the value of a constant that is a positive {@code int}, or else 0. */
  private static int positive(Expr operand) {
    long value = operand instanceof Constant c && !c.isNull() ? c.value().exact(0).longValue() : 0;
    return value > 0 && value == (int) value ? (int) value : 0;
  }

  private static String left(String text, long count) {
    return slice(text, 0, count < 0 ? length(text) + count : count);
  }

  private static String right(String text, long count) {
    return slice(text, count < 0 ? -clamp(count) : length(text) - count, Long.MAX_VALUE);
  }

  private static String pad(Object[] operands, boolean left) {
    String text = (String) operands[0];
    long wanted = (long) operands[1];
    String fill = operands.length > 2 ? (String) operands[2] : " ";
    if (wanted <= length(text)) {
      return slice(text, 0, wanted);
    }
    if (fill.isEmpty()) {
      throw new MpcException((left ? "LPAD" : "RPAD") + " cannot pad with an empty text");
    }
    long missing = wanted - length(text);
    String padding = slice(repeat(fill, (missing - 1) / length(fill) + 1), 0, missing);
    return left ? padding + text : text + padding;
  }

  private static String repeat(String text, long count) {
    if (count <= 0 || text.isEmpty()) {
      return "";
    }
    if (count > MOST_CHARACTERS / text.length()) {
      throw new MpcException("Cannot make a text of more than " + MOST_CHARACTERS + " characters");
    }
    return text.repeat((int) count);
  }

  private static String trim(Object[] operands, boolean left) {
    IntPredicate unwanted =
        operands.length == 1
            ? point -> Character.getType(point) == Character.SPACE_SEPARATOR
            : point -> ((String) operands[1]).indexOf(point) >= 0;
    String text = (String) operands[0];
    int from = 0;
    int to = text.length();
    while (from < to) {
      int point = left ? text.codePointAt(from) : text.codePointBefore(to);
      if (!unwanted.test(point)) {
        break;
      }
      from += left ? Character.charCount(point) : 0;
      to -= left ? 0 : Character.charCount(point);
    }
    return text.substring(from, to);
  }

  private static String trimBoth(Object[] operands) {
    Object[] trimmed = operands.clone();
    trimmed[0] = trim(operands, true);
    return trim(trimmed, false);
  }

  private static String translate(String text, String from, String to) {
    int[] replacements = to.codePoints().toArray();
    StringBuilder result = new StringBuilder();
    for (int point : text.codePoints().toArray()) {
      int at = from.indexOf(point);
      int place = at < 0 ? -1 : from.codePointCount(0, at);
      if (place < replacements.length) {
        result.appendCodePoint(place < 0 ? point : replacements[place]);
      }
    }
    return result.toString();
  }

  private static long position(String text, String wanted) {
    int at = text.indexOf(wanted);
    return at < 0 ? 0 : text.codePointCount(0, at) + 1;
  }

  /** An empty separator is between any two characters. */
  private static List<String> split(String text, String separator) {
    if (separator.isEmpty() && !text.isEmpty()) {
      return text.codePoints().mapToObj(Character::toString).toList();
    }
    List<String> parts = new ArrayList<>();
    int from = 0;
    for (int at;
        from < text.length() && (at = text.indexOf(separator, from)) >= 0;
        from = at + separator.length()) {
      parts.add(text.substring(from, at));
    }
    parts.add(text.substring(from));
    return parts;
  }

  private static String part(List<String> parts, long number) {
    long index = number < 0 ? parts.size() + number : number - 1;
    return index >= 0 && index < parts.size() ? parts.get((int) index) : "";
  }

  private static String character(long point) {
    if (point < 0
        || point > Character.MAX_CODE_POINT
        || Character.getType((int) point) == Character.SURROGATE) {
      throw new MpcException("CHR: " + point + " is no Unicode character");
    }
    return Character.toString((int) point);
  }
}
