package org.calcitempc.internal.parser;

import org.apache.calcite.runtime.CalciteContextException;
import org.apache.calcite.sql.parser.SqlParserPos;

/** Errors that have a place in the statement, and a message that is not among Calcite's. */
public final class SyntaxErrors {
  private SyntaxErrors() {}

  public static CalciteContextException at(SqlParserPos position, String message) {
    return new CalciteContextException(
        "At line " + position.getLineNum() + ", column " + position.getColumnNum(),
        new IllegalArgumentException(message),
        position.getLineNum(),
        position.getColumnNum(),
        position.getEndLineNum(),
        position.getEndColumnNum());
  }
}
