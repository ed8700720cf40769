package org.calcitempc.internal.sql;

import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlUnknownLiteral;
import org.apache.calcite.sql.type.SqlTypeUtil;

/** Lets a time that is written in a statement have ISO 8601's {@code T}, or no seconds. */
final class IsoTimes {
  private static final Pattern TIME =
      Pattern.compile(
          "(?:(?<date>\\d{4}-\\d\\d-\\d\\d)[T ])?(?<time>\\d\\d?:\\d\\d)(?<seconds>:\\d\\d(?:\\.\\d+)?)?");

  private IsoTimes() {}

  /** Returns {@code TIMESTAMP '...'} or {@code TIME '...'} with a text that Calcite reads. */
  static SqlLiteral adapt(SqlLiteral literal) {
    return literal instanceof SqlUnknownLiteral typed && typed.tag.startsWith("TIME")
        ? SqlLiteral.createUnknown(typed.tag, standard(typed.getValue()), typed.getParserPosition())
        : literal;
  }

  /** Respells the texts that a call casts to a time, or compares with one. */
  static void adapt(SqlCall call, Function<SqlNode, RelDataType> typeOf) {
    boolean compares = call.isA(SqlKind.BINARY_COMPARISON) || call.getKind() == SqlKind.BETWEEN;
    if (!compares && call.getKind() != SqlKind.CAST && call.getKind() != SqlKind.SAFE_CAST) {
      return;
    }
    for (int i = 0; i < call.operandCount(); i++) {
      if (call.operand(i) instanceof SqlCharStringLiteral literal) {
        String text = literal.getValueAs(String.class);
        String standard = standard(text);
        if (!standard.equals(text)
            && call.getOperandList().stream().map(typeOf).anyMatch(IsoTimes::isTime)) {
          call.setOperand(i, SqlLiteral.createCharString(standard, literal.getParserPosition()));
        }
      }
    }
  }

  private static boolean isTime(RelDataType type) {
    return SqlTypeUtil.isDatetime(type) && !SqlTypeUtil.isDate(type);
  }

  private static String standard(String text) {
    Matcher time = TIME.matcher(text);
    if (!time.matches()) {
      return text;
    }
    String date = time.group("date") == null ? "" : time.group("date") + " ";
    return date + time.group("time") + Objects.requireNonNullElse(time.group("seconds"), ":00");
  }
}
