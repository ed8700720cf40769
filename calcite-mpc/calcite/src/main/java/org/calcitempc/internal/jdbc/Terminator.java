package org.calcitempc.internal.jdbc;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.calcite.avatica.util.Quoting;

/** Statements that are pasted from a script end in a semicolon, which Calcite refuses. */
final class Terminator {
  private static final String COMMENT = "(?<comment>--[^\\r\\n]*+|//[^\\r\\n]*+|/\\*.*?\\*/)";
  private static final String QUOTED =
      "\\b[eE]'(?:[^'\\\\]++|\\\\.)*+'|'[^']*+'|\"[^\"]*+\"|`[^`]*+`";
  private static final Pattern TOKEN =
      Pattern.compile(COMMENT + "|" + QUOTED + "|\\S", Pattern.DOTALL);
  private static final Pattern TOKEN_WITH_BRACKETS =
      Pattern.compile("\\[[^]]*+]|" + TOKEN.pattern(), Pattern.DOTALL);

  private Terminator() {}

  /** Cuts a statement at the first semicolon that only comments and more semicolons follow. */
  static String remove(String sql, Quoting quoting) {
    if (sql.indexOf(';') < 0) {
      return sql;
    }
    int end = sql.length();
    Matcher token = tokens(sql, quoting);
    while (token.find()) {
      if (token.group().equals(";")) {
        end = Math.min(end, token.start());
      } else if (token.group("comment") == null) {
        end = sql.length();
      }
    }
    return sql.substring(0, end);
  }

  /**
   * Finds comments, as the group "comment", what is quoted, and each other character but spaces.
   */
  static Matcher tokens(String sql, Quoting quoting) {
    return (quoting == Quoting.BRACKET ? TOKEN_WITH_BRACKETS : TOKEN).matcher(sql);
  }
}
