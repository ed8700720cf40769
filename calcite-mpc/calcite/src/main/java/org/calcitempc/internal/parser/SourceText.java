package org.calcitempc.internal.parser;

import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.calcite.sql.parser.SqlParserPos;

/** Finds the text that a part of a statement was parsed from. */
final class SourceText {
  private static final Pattern LINE_END = Pattern.compile("\r\n|\r|\n");

  private SourceText() {}

  static String between(String sql, SqlParserPos span) {
    return sql.substring(
        offset(sql, span.getLineNum(), span.getColumnNum()),
        offset(sql, span.getEndLineNum(), span.getEndColumnNum()) + 1);
  }

  /** Counts lines as the lexer does, even where their ends are mixed. */
  private static int offset(String sql, int line, int column) {
    return LINE_END
            .matcher(sql)
            .results()
            .limit(line - 1L)
            .mapToInt(MatchResult::end)
            .max()
            .orElse(0)
        + column
        - 1;
  }
}
