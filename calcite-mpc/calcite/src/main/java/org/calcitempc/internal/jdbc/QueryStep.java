package org.calcitempc.internal.jdbc;

import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;
import org.calcitempc.internal.parser.SqlCopy;
import org.calcitempc.internal.parser.SqlCreateAs;
import org.jspecify.annotations.Nullable;

/**
 * A statement that does something with a query: {@code CREATE ... AS} or {@code COPY}. Its plan is
 * that of the query, so it takes parameters and notices changed tables as any query does.
 */
record QueryStep(SqlCall statement, SqlNode query, String queryText, List<String> defaultSchema) {
  /** Returns the step that a statement is, or null if it is none. */
  static @Nullable QueryStep of(SqlNode statement, List<String> defaultSchema) {
    if (statement instanceof SqlCreateAs create) {
      return new QueryStep(create, create.query, create.queryText, defaultSchema);
    }
    return statement instanceof SqlCopy copy
        ? new QueryStep(copy, copy.query, copy.queryText, defaultSchema)
        : null;
  }
}
