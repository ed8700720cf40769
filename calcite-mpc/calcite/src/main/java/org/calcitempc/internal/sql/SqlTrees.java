package org.calcitempc.internal.sql;

import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.jspecify.annotations.Nullable;

/** Searches syntax trees that have not been validated. */
final class SqlTrees {
  private SqlTrees() {}

  static List<SqlNode> parts(SqlNode node) {
    List<SqlNode> parts =
        node instanceof SqlCall call
            ? call.getOperandList()
            : node instanceof SqlNodeList list ? list : List.of();
    return parts.stream().filter(Objects::nonNull).toList();
  }

  static boolean any(@Nullable SqlNode node, Predicate<SqlNode> test) {
    return node != null
        && (test.test(node) || parts(node).stream().anyMatch(part -> any(part, test)));
  }
}
