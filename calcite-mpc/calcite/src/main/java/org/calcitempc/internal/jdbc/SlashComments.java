package org.calcitempc.internal.jdbc;

import java.util.Optional;
import java.util.regex.Matcher;
import org.apache.calcite.avatica.util.Quoting;

/** To Calcite {@code //} begins a comment, and to DuckDB it divides. */
final class SlashComments {
  private SlashComments() {}

  /** Returns a warning if such a comment follows what could be an operand on its line. */
  static Optional<String> warning(String sql, Quoting quoting) {
    if (!sql.contains("//")) {
      return Optional.empty();
    }
    Matcher token = Terminator.tokens(sql, quoting);
    int operandEnd = -1;
    while (token.find()) {
      if (token.group().startsWith("//")
          && operandEnd >= 0
          && sql.substring(operandEnd, token.start()).matches("[ \\t]*")) {
        return Optional.of(
            "'"
                + token.group().strip()
                + "' was read as a comment. Divide integers with /, and begin a comment with --.");
      }
      operandEnd =
          token.group("comment") == null && !",;(".contains(token.group()) ? token.end() : -1;
    }
    return Optional.empty();
  }
}
