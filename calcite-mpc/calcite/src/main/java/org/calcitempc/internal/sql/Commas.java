package org.calcitempc.internal.sql;

import static org.calcitempc.internal.sql.SqlTrees.any;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.validate.SqlNameMatcher;
import org.apache.calcite.sql.validate.SqlValidatorCatalogReader;
import org.apache.calcite.sql.validate.SqlValidatorTable;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.calcite.util.Util;

/**
 * Makes a comma in FROM bind less tightly than JOIN. Calcite parses {@code a, b RIGHT JOIN c} as
 * {@code (a, b) RIGHT JOIN c}, which has other rows, and in which USING may find a column of {@code
 * a}. Joins that read a table before the comma keep Calcite's grouping, as they have no other.
 */
final class Commas {
  private Commas() {}

  /** Regroups a FROM clause in place, and returns its new root. */
  static SqlNode regroup(SqlNode from, SqlValidatorCatalogReader catalog) {
    SqlNameMatcher names = catalog.nameMatcher();
    List<SqlJoin> chain = new ArrayList<>();
    SqlNode node = from;
    while (node instanceof SqlJoin join && join.getJoinType() != JoinType.COMMA) {
      chain.add(join);
      node = join.getLeft();
    }
    if (!(node instanceof SqlJoin comma)) {
      return from;
    }
    comma.setLeft(regroup(comma.getLeft(), catalog));
    Predicate<SqlNode> readsBack = part -> mayRead(part, comma.getLeft(), names);
    Predicate<SqlNode> namesColumn =
        part ->
            part instanceof SqlIdentifier id
                && id.isSimple()
                && mayHave(comma.getLeft(), id.getSimple(), catalog);
    if (chain.stream().noneMatch(Commas::dependsOnGrouping)
        || chain.stream()
            .anyMatch(
                j ->
                    j.getConditionType() == JoinConditionType.ON
                        && any(j.getCondition(), namesColumn))
        || any(comma.getRight(), readsBack)
        || chain.stream()
            .anyMatch(j -> any(j.getRight(), readsBack) || any(j.getCondition(), readsBack))) {
      return from;
    }
    Util.last(chain).setLeft(comma.getRight());
    comma.setRight(from);
    return comma;
  }

  private static boolean dependsOnGrouping(SqlJoin join) {
    return join.isNatural()
        || join.getConditionType() == JoinConditionType.USING
        || join.getJoinType() == JoinType.RIGHT
        || join.getJoinType() == JoinType.FULL;
  }

  private static boolean mayRead(SqlNode node, SqlNode tables, SqlNameMatcher names) {
    return node.getKind() == SqlKind.LATERAL
        || node.getKind() == SqlKind.UNNEST
        || (node instanceof SqlIdentifier id
            && id.names.size() > 1
            && hasAlias(tables, id.names.get(id.names.size() - 2), names));
  }

  /**
   * Nothing is validated yet, so of all but stored tables only the words that they hold are known.
   */
  private static boolean mayHave(SqlNode tables, String column, SqlValidatorCatalogReader catalog) {
    SqlNameMatcher names = catalog.nameMatcher();
    return any(
        tables,
        part -> {
          if (!(part instanceof SqlIdentifier id) || id.isStar()) {
            return false;
          }
          SqlValidatorTable table = catalog.getTable(id.names);
          return names.matches(Util.last(id.names), column)
              || (table != null && names.field(table.getRowType(), column) != null);
        });
  }

  private static boolean hasAlias(SqlNode tables, String name, SqlNameMatcher names) {
    if (tables instanceof SqlJoin join) {
      return hasAlias(join.getLeft(), name, names) || hasAlias(join.getRight(), name, names);
    }
    String alias = SqlValidatorUtil.alias(tables);
    return alias == null
        ? tables instanceof SqlCall call
            && !call.isA(SqlKind.QUERY)
            && hasAlias(call.operand(0), name, names)
        : names.matches(alias, name);
  }
}
