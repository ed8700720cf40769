package org.calcitempc.internal.sql;

import static java.util.Objects.requireNonNull;
import static org.apache.calcite.util.Static.RESOURCE;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlAsofJoin;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.JoinScope;
import org.apache.calcite.sql.validate.SqlMoniker;
import org.apache.calcite.sql.validate.SqlNameMatcher;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorNamespace;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.util.Util;
import org.jspecify.annotations.Nullable;

/**
 * Turns USING and NATURAL into ON, and knows what the columns that they merge stand for. Calcite
 * takes the first column of the name for the key of the next join, which is NULL where a RIGHT or
 * FULL join has added a row, and resolves the name only in a select list and in GROUP BY.
 */
final class MergedColumns {
  private static final int NATURAL_OPERAND = 1;
  private static final int CONDITION_TYPE_OPERAND = 4;
  private static final int CONDITION_OPERAND = 5;

  private final SqlValidator validator;
  private final SqlNameMatcher names;
  private final Map<SqlJoin, List<JoinColumn>> columns = new IdentityHashMap<>();
  private final List<JoinColumn> merged = new ArrayList<>();

  MergedColumns(SqlValidator validator) {
    this.validator = validator;
    this.names = validator.getCatalogReader().nameMatcher();
  }

  boolean isEmpty() {
    return merged.isEmpty();
  }

  boolean knows(SqlJoin join) {
    return columns.containsKey(join);
  }

  /** Returns what {@code *} stands for in a FROM clause, or null if that merges no columns. */
  @Nullable List<JoinColumn> star(@Nullable SqlNode from) {
    List<JoinColumn> all = from instanceof SqlJoin join ? columns.get(join) : null;
    return all != null && all.stream().anyMatch(JoinColumn::isMerged) ? all : null;
  }

  /** Returns the value of the merged column that an identifier names, or else the identifier. */
  SqlNode resolve(SqlIdentifier id, SqlValidatorScope scope) {
    List<JoinColumn> candidates = id.isSimple() ? named(merged, id.getSimple()) : List.of();
    if (candidates.isEmpty()) {
      return id;
    }
    // The name is not ambiguous if all the nearest tables that have it are merged into one column.
    Set<SqlValidatorNamespace> tables = new HashSet<>();
    for (String alias : scope.findQualifyingTableNames(id.getSimple(), id, names).keySet()) {
      SqlValidatorScope.ResolvedImpl table = new SqlValidatorScope.ResolvedImpl();
      scope.resolve(List.of(alias), names, false, table);
      tables.add(table.only().namespace);
    }
    return candidates.stream()
        .filter(column -> column.tables().equals(tables))
        .findFirst()
        .map(column -> column.at(id.getParserPosition()))
        .orElse(id);
  }

  /** Notes the columns of a join whose inputs are validated, and gives it an ON if it merges. */
  void add(SqlJoin join) {
    JoinScope scope = (JoinScope) requireNonNull(validator.getJoinScope(join));
    List<JoinColumn> left = input(join.getLeft(), scope, 0);
    List<JoinColumn> right = input(join.getRight(), scope, scope.getChildren().size() - 1);
    boolean showsRight =
        join.getJoinType() != JoinType.LEFT_SEMI_JOIN
            && join.getJoinType() != JoinType.LEFT_ANTI_JOIN;
    List<SqlIdentifier> keys = keys(join, left, right);
    List<JoinColumn> all = new ArrayList<>();
    List<JoinColumn> rest = new ArrayList<>(left);
    rest.addAll(showsRight ? right : List.of());
    if (keys != null) {
      List<SqlNode> equalities = new ArrayList<>();
      for (SqlIdentifier key : keys) {
        JoinColumn first = only(left, key);
        JoinColumn second = only(right, key);
        // The last key of an ASOF join is the time.
        boolean time = join instanceof SqlAsofJoin && equalities.size() == keys.size() - 1;
        equalities.add(
            comparison(
                time ? SqlStdOperatorTable.GREATER_THAN_OR_EQUAL : SqlStdOperatorTable.EQUALS,
                key,
                first,
                second));
        if (showsRight) {
          all.add(merge(join.getJoinType(), first, second));
          rest.removeAll(List.of(first, second));
        }
      }
      merged.addAll(all);
      setCondition(join, equalities);
    }
    all.addAll(rest);
    columns.put(join, all);
  }

  private List<JoinColumn> input(SqlNode input, JoinScope scope, int child) {
    if (input instanceof SqlJoin join) {
      return requireNonNull(columns.get(join));
    }
    // A scope lists its own tables first, under the aliases that the validator may have made up.
    List<SqlMoniker> aliases = new ArrayList<>();
    scope.findAliases(aliases);
    String alias = Util.last(aliases.get(child).getFullyQualifiedNames());
    SqlValidatorNamespace table = scope.getChildren().get(child);
    return table.getRowType().getFieldList().stream()
        .map(field -> JoinColumn.of(alias, table, field))
        .toList();
  }

  /** Returns the names that a join merges; null for ON, and for what Calcite is going to refuse. */
  private @Nullable List<SqlIdentifier> keys(
      SqlJoin join, List<JoinColumn> left, List<JoinColumn> right) {
    List<SqlIdentifier> keys = new ArrayList<>();
    if (join.getJoinType() == JoinType.CROSS || join.getJoinType() == JoinType.COMMA) {
      return null;
    } else if (join.isNatural() && join.getCondition() == null) {
      SqlParserPos position = join.isNaturalNode().getParserPosition();
      left.stream()
          .filter(column -> !named(right, column.name()).isEmpty())
          .forEach(column -> keys.add(new SqlIdentifier(column.name(), position)));
    } else if (!join.isNatural() && join.getConditionType() == JoinConditionType.USING) {
      ((SqlNodeList) requireNonNull(join.getCondition())).forEach(k -> keys.add((SqlIdentifier) k));
    } else {
      return null;
    }
    Set<String> seen = names.createSet();
    keys.removeIf(key -> !seen.add(key.toString()));
    return keys;
  }

  private JoinColumn only(List<JoinColumn> side, SqlIdentifier key) {
    List<JoinColumn> found = key.isSimple() ? named(side, key.getSimple()) : List.of();
    if (found.size() != 1) {
      throw validator.newValidationError(
          key,
          found.isEmpty()
              ? RESOURCE.columnNotFound(key.toString())
              : RESOURCE.columnInUsingNotUnique(key.toString()));
    }
    return found.get(0);
  }

  private List<JoinColumn> named(List<JoinColumn> among, String name) {
    return among.stream().filter(column -> names.matches(column.name(), name)).toList();
  }

  private SqlNode comparison(
      SqlOperator operator, SqlIdentifier key, JoinColumn left, JoinColumn right) {
    if (!SqlTypeUtil.isComparable(left.type(), right.type())) {
      throw validator.newValidationError(
          key,
          RESOURCE.naturalOrUsingColumnNotCompatible(
              key.getSimple(), left.type().toString(), right.type().toString()));
    }
    SqlParserPos position = key.getParserPosition();
    return operator.createCall(position, left.at(position), right.at(position));
  }

  /** Only a full join needs COALESCE. Elsewhere one side will do, and can be a key of its own. */
  private JoinColumn merge(JoinType joinType, JoinColumn left, JoinColumn right) {
    RelDataType type = commonType(left.type(), right.type());
    Function<SqlParserPos, SqlNode> expression =
        switch (joinType) {
          case FULL ->
              position ->
                  SqlStdOperatorTable.COALESCE.createCall(
                      position, left.at(position, type), right.at(position, type));
          case RIGHT -> position -> right.at(position, type);
          default -> position -> left.at(position, type);
        };
    Set<SqlValidatorNamespace> tables =
        ImmutableSet.copyOf(Sets.union(left.tables(), right.tables()));
    return new JoinColumn(left.name(), type, tables, expression);
  }

  private RelDataType commonType(RelDataType left, RelDataType right) {
    RelDataType common = validator.getTypeFactory().leastRestrictive(List.of(left, right));
    return common != null
        ? common
        : Util.first(validator.getTypeCoercion().commonTypeForBinaryComparison(left, right), left);
  }

  private static void setCondition(SqlJoin join, List<SqlNode> equalities) {
    SqlParserPos position = join.getParserPosition();
    join.setOperand(NATURAL_OPERAND, SqlLiteral.createBoolean(false, position));
    join.setOperand(CONDITION_TYPE_OPERAND, JoinConditionType.ON.symbol(position));
    setCondition(
        join,
        equalities.stream()
            .reduce((a, b) -> SqlStdOperatorTable.AND.createCall(position, a, b))
            .orElse(SqlLiteral.createBoolean(true, position)));
  }

  static void setCondition(SqlJoin join, @Nullable SqlNode condition) {
    join.setOperand(CONDITION_OPERAND, condition);
  }
}
