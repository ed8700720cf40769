package org.calcitempc.internal.sql;

import static java.util.Objects.requireNonNull;
import static org.apache.calcite.util.Static.RESOURCE;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.validate.SelectScope;
import org.apache.calcite.sql.validate.SqlNameMatcher;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.parser.AnalystOperators;
import org.calcitempc.internal.parser.DistinctOn;
import org.calcitempc.internal.parser.SyntaxErrors;

/**
 * Spells out what a SELECT says by referring to its select list: an alias in WHERE, {@code GROUP BY
 * ALL} and {@code ORDER BY ALL}. Its FROM has been validated, so a real column can win.
 */
final class SelectShorthands {
  private final RepairingValidator validator;
  private final SqlSelect select;
  private final SelectScope scope;
  private final SqlNameMatcher names;

  /** The aliases that are being spelt out, each within the one before. */
  private final Set<String> open;

  SelectShorthands(RepairingValidator validator, SqlSelect select) {
    this.validator = validator;
    this.select = select;
    this.scope = requireNonNull(validator.getRawSelectScope(select));
    this.names = validator.getCatalogReader().nameMatcher();
    this.open = names.createSet();
  }

  @SuppressWarnings("deprecation") // Nothing else tells an aggregate as the validator will.
  void spellOut() {
    if (select.getSelectList().stream().anyMatch(item -> item.getKind() == SqlKind.AS)) {
      select.setWhere(new Identifiers(this::inWhere).inClause(select.getWhere()));
    }
    SqlNodeList group = select.getGroup();
    if (group != null
        && group.size() == 1
        && AnalystOperators.isCallOf(AnalystOperators.ALL_KEYS, group.get(0))) {
      group.clear();
      for (SqlNode item : validator.withoutStars(select)) {
        SqlNode value = new Identifiers(this::resolve).in(SqlUtil.stripAs(item));
        if (!validator.isAggregate(value) && !hasWindow(value) && readsRow(value)) {
          group.add(value);
        }
      }
    }
    SqlNodeList order = select.getOrderList();
    if (order != null && order.size() == DistinctOn.keyCount(select) + 1 && isAll(order.get(0))) {
      SqlNode all = order.remove(0);
      int count = validator.withoutStars(select).size();
      order.addAll(
          0, IntStream.rangeClosed(1, count).mapToObj(ordinal -> withKey(all, ordinal)).toList());
    }
  }

  private SqlNode inWhere(SqlIdentifier id) {
    SqlNode value = resolve(id);
    if (value != id && SqlTrees.any(value, SelectShorthands::isRandom)) {
      throw SyntaxErrors.at(
          id.getParserPosition(),
          "'" + id + "' is random, and WHERE would draw it again; filter in an outer query");
    }
    return value;
  }

  private static boolean isRandom(SqlNode node) {
    return node instanceof SqlCall call
        && (!call.getOperator().isDeterministic()
            || call.getOperator().getName().matches("(?i)rand(om|_integer)?"));
  }

  /** Returns the expression that an alias stands for, or else the identifier. */
  private SqlNode resolve(SqlIdentifier id) {
    List<SqlNode> items = id.isSimple() ? aliased(id.getSimple()) : List.of();
    if (items.isEmpty()
        || isColumn(id)
        || validator.makeNullaryCall(id) != null
        || open.contains(id.getSimple())) {
      return id;
    }
    if (items.size() > 1) {
      throw validator.newValidationError(id, RESOURCE.columnAmbiguous(id.getSimple()));
    }
    open.add(id.getSimple());
    SqlNode value = new Identifiers(this::resolve).in(SqlUtil.stripAs(items.get(0)));
    open.remove(id.getSimple());
    return value;
  }

  private List<SqlNode> aliased(String name) {
    return select.getSelectList().stream()
        .filter(item -> item.getKind() == SqlKind.AS)
        .filter(item -> names.matches(requireNonNull(SqlValidatorUtil.alias(item)), name))
        .toList();
  }

  private boolean isColumn(SqlIdentifier id) {
    return !scope.findQualifyingTableNames(id.getSimple(), id, names).isEmpty();
  }

  private static boolean hasWindow(SqlNode node) {
    return node.getKind() == SqlKind.OVER
        || (!node.isA(SqlKind.QUERY)
            && SqlTrees.parts(node).stream().anyMatch(SelectShorthands::hasWindow));
  }

  /** A constant is no key: it would leave no group where there are no rows. */
  private boolean readsRow(SqlNode node) {
    if (node.isA(SqlKind.QUERY)) {
      return SqlTrees.any(
          node, part -> part instanceof SqlIdentifier id && id.names.size() > 1 && isOwn(id));
    }
    return node instanceof SqlIdentifier id
        ? validator.makeNullaryCall(id) == null && (id.isSimple() || isOwn(id))
        : SqlTrees.parts(node).stream().anyMatch(this::readsRow);
  }

  /** Returns whether a qualified name reads this query's tables, and not an outer query's. */
  private boolean isOwn(SqlIdentifier id) {
    SqlValidatorScope.ResolvedImpl table = new SqlValidatorScope.ResolvedImpl();
    scope.resolve(Util.skipLast(id.names), names, false, table);
    return table.count() == 1 && scope.getChildren().contains(table.only().namespace);
  }

  private boolean isAll(SqlNode item) {
    return SqlUtil.stripOrderModifiers(item) instanceof SqlIdentifier id
        && id.isSimple()
        && !id.isComponentQuoted(0)
        && id.getSimple().equalsIgnoreCase("ALL")
        && !isColumn(id)
        && aliased(id.getSimple()).isEmpty();
  }

  /** Returns an item of ORDER BY with the same direction, for another key. */
  private static SqlNode withKey(SqlNode item, int ordinal) {
    SqlParserPos position = item.getParserPosition();
    return item instanceof SqlCall call
        ? call.getOperator().createCall(position, withKey(call.operand(0), ordinal))
        : SqlLiteral.createExactNumeric(Integer.toString(ordinal), position);
  }
}
