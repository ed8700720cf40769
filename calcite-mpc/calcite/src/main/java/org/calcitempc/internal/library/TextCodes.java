package org.calcitempc.internal.library;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.calcitempc.internal.library.Argument.INTEGER;
import static org.calcitempc.internal.library.Argument.TEXT;
import static org.calcitempc.internal.library.LibraryFunction.of;
import static org.calcitempc.internal.library.LibraryFunction.total;

import java.text.Normalizer;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.runtime.SqlFunctions;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;

/** Functions that describe a value: its bytes, its digests, its distance from another, its type. */
final class TextCodes {
  private static final SqlTypeName VARCHAR = SqlTypeName.VARCHAR;
  private static final Pattern MARKS = Pattern.compile("\\p{M}+");

  private static final LibraryFunction TYPEOF =
      of(
          "TYPEOF",
          List.of(Argument.ANY),
          1,
          ReturnTypes.VARCHAR,
          (calls, e) -> calls.text(nameOf(e.get(0).getType())));

  private TextCodes() {}

  static Stream<LibraryFunction> functions() {
    return Stream.of(
        of(total("STRLEN", v -> (long) bytes(v[0]).length), SqlTypeName.BIGINT, 1, TEXT),
        of(
            total("BIT_LENGTH", v -> (long) Byte.SIZE * bytes(v[0]).length),
            SqlTypeName.BIGINT,
            1,
            TEXT),
        of(
            total("UNICODE", v -> ((String) v[0]).codePoints().findFirst().orElse(-1)),
            SqlTypeName.INTEGER,
            1,
            TEXT),
        of(
            total("HEX", v -> HexFormat.of().withUpperCase().formatHex(bytes(v[0]))),
            VARCHAR,
            1,
            TEXT),
        of(
            total("HEX", v -> Long.toHexString((long) v[0]).toUpperCase(Locale.ROOT)),
            VARCHAR,
            1,
            INTEGER),
        of(total("SHA1", v -> SqlFunctions.sha1((String) v[0])), VARCHAR, 1, TEXT),
        of(total("SHA256", v -> SqlFunctions.sha256((String) v[0])), VARCHAR, 1, TEXT),
        of(total("STRIP_ACCENTS", v -> stripAccents((String) v[0])), VARCHAR, 1, TEXT),
        of(
            total(
                "LEVENSHTEIN", v -> (long) SqlFunctions.levenshtein((String) v[0], (String) v[1])),
            SqlTypeName.BIGINT,
            2,
            TEXT,
            TEXT));
  }

  /** Calcite's {@code TYPEOF} takes only a {@code VARIANT}. */
  static void adapt(SqlBasicCall call, Function<SqlNode, RelDataType> typeOf) {
    if (call.getOperator().equals(SqlStdOperatorTable.TYPEOF)
        && call.operandCount() == 1
        && typeOf.apply(call.operand(0)).getSqlTypeName() != SqlTypeName.VARIANT) {
      call.setOperator(TYPEOF);
    }
  }

  private static String nameOf(RelDataType type) {
    return switch (type.getSqlTypeName()) {
      case CHAR -> "VARCHAR";
      case DECIMAL -> "DECIMAL(" + type.getPrecision() + "," + type.getScale() + ")";
      case ARRAY -> nameOf(ListLibrary.elementOf(type)) + "[]";
      default -> SqlTypeUtil.isInterval(type) ? "INTERVAL" : type.getSqlTypeName().getSpaceName();
    };
  }

  private static byte[] bytes(Object text) {
    return ((String) text).getBytes(UTF_8);
  }

  private static String stripAccents(String text) {
    String bare = MARKS.matcher(Normalizer.normalize(text, Normalizer.Form.NFD)).replaceAll("");
    return Normalizer.normalize(bare, Normalizer.Form.NFC);
  }
}
