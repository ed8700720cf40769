package org.calcitempc.internal.sql;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.prepare.CalciteSqlValidator;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperatorTable;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlStarExclude;
import org.apache.calcite.sql.SqlStarReplace;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.validate.JoinScope;
import org.apache.calcite.sql.validate.SelectScope;
import org.apache.calcite.sql.validate.SqlNameMatcher;
import org.apache.calcite.sql.validate.SqlValidatorNamespace;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.calcite.util.Litmus;
import org.calcitempc.internal.parser.SpecialJoins;
import org.jspecify.annotations.Nullable;

/**
 * Resolves names as the standard does where Calcite does not. Each clause is rewritten just before
 * Calcite validates it, when the columns of the tables that it can see are known.
 */
public class RepairingValidator extends CalciteSqlValidator {
  private final MergedColumns merged;
  private final RecursionSeeds seeds;

  /** How many SELECTs are being validated, each within the one before. */
  private int depth;

  public RepairingValidator(
      SqlOperatorTable operators,
      CalciteCatalogReader catalog,
      JavaTypeFactory types,
      Config config) {
    super(operators, catalog, types, config);
    this.merged = new MergedColumns(this);
    this.seeds = new RecursionSeeds(this);
  }

  @Override
  protected @Nullable SqlNode performUnconditionalRewrites(
      @Nullable SqlNode node, boolean underFrom) {
    if (node instanceof SqlSelect select && select.getGroup() != null) {
      SqlNodeList group = select.getGroup();
      for (int i = 0; i < group.size(); i++) {
        if (group.get(i) instanceof SqlCall call
            && call.isA(EnumSet.of(SqlKind.ROLLUP, SqlKind.CUBE))) {
          group.set(i, Rollups.spellOut(call));
        }
      }
    }
    if (node instanceof SqlSelect select && select.getFrom() instanceof SqlJoin from) {
      select.setFrom(Commas.regroup(from, getCatalogReader()));
    }
    if (node instanceof SqlBasicCall call) {
      LongIn.adapt(call);
    }
    SqlNode rewritten = super.performUnconditionalRewrites(node, underFrom);
    if (rewritten instanceof SqlWithItem item) {
      seeds.note(item);
    }
    return rewritten;
  }

  @Override
  protected void validateNamespace(SqlValidatorNamespace namespace, RelDataType targetRowType) {
    super.validateNamespace(namespace, targetRowType);
    seeds.widen(namespace);
  }

  @Override
  public RelDataType deriveType(SqlValidatorScope scope, SqlNode node) {
    if (node instanceof SqlCall call && getValidatedNodeTypeIfKnown(call) == null) {
      Operands.adapt(call, operand -> deriveType(scope, operand), typeFactory);
    }
    return super.deriveType(scope, node);
  }

  @Override
  protected void validateJoin(SqlJoin join, SqlValidatorScope scope) {
    // Calcite visits the inputs a second time, which would double the work at each level.
    if (merged.knows(join)) {
      return;
    }
    SqlValidatorScope joinScope = requireNonNull(getJoinScope(join));
    validateFrom(join.getLeft(), unknownType, joinScope);
    resolveArguments(
        join.getRight(),
        join.getLeft() instanceof SqlJoin left
            ? requireNonNull(getJoinScope(left))
            : ((JoinScope) joinScope).getParent());
    validateFrom(join.getRight(), unknownType, joinScope);
    if (join.getConditionType() == JoinConditionType.ON) {
      MergedColumns.setCondition(join, mergedIn(joinScope).inClause(join.getCondition()));
    }
    merged.add(join);
    if (SpecialJoins.isSpecial(join)) {
      SpecialJoins.asInner(join, () -> super.validateJoin(join, scope));
    } else {
      super.validateJoin(join, scope);
    }
  }

  /** Resolves the arguments of UNNEST or of a table function, which see the tables to the left. */
  private void resolveArguments(SqlNode item, SqlValidatorScope scope) {
    switch (item.getKind()) {
      case AS, LATERAL, COLLECTION_TABLE -> resolveArguments(((SqlCall) item).operand(0), scope);
      case UNNEST, OTHER_FUNCTION -> resolveOperands((SqlCall) item, scope);
      default -> {}
    }
  }

  @Override
  protected void validateValues(
      SqlCall values, RelDataType targetRowType, SqlValidatorScope scope) {
    resolveOperands(values, scope);
    super.validateValues(values, targetRowType, scope);
  }

  private void resolveOperands(SqlCall call, SqlValidatorScope scope) {
    for (int i = 0; i < call.operandCount() && !merged.isEmpty(); i++) {
      call.setOperand(i, mergedIn(scope).in(call.operand(i)));
    }
  }

  @Override
  protected void validateSelect(SqlSelect select, RelDataType targetRowType) {
    depth++;
    try {
      super.validateSelect(select, targetRowType);
    } finally {
      depth--;
    }
  }

  /** This is Calcite's first step after FROM, whether or not there is a WHERE. */
  @Override
  protected void validateWhereClause(SqlSelect select) {
    SelectScope scope = requireNonNull(getRawSelectScope(select));
    if (!merged.isEmpty()) {
      resolveMergedColumns(select, scope);
    }
    qualifyAggregated(select, scope);
    super.validateWhereClause(select);
  }

  /**
   * In {@code SELECT sum(x) AS x ... ORDER BY sum(x)}, Calcite would take the last x for the alias.
   */
  @SuppressWarnings("deprecation") // Nothing else tells an aggregate as the validator will.
  private void qualifyAggregated(SqlSelect select, SelectScope scope) {
    SqlNameMatcher names = getCatalogReader().nameMatcher();
    Set<String> totals = names.createSet();
    for (SqlNode item : select.getSelectList()) {
      if (item.getKind() == SqlKind.AS && isAggregate(item)) {
        totals.add(requireNonNull(SqlValidatorUtil.alias(item)));
      }
    }
    Identifiers columns =
        new Identifiers(
            id ->
                id.isSimple()
                        && totals.contains(id.getSimple())
                        && !scope.findQualifyingTableNames(id.getSimple(), id, names).isEmpty()
                    ? scope.fullyQualify(id).identifier
                    : id);
    if (!totals.isEmpty() && select.getOrderList() != null) {
      select.getOrderList().replaceAll(columns::inGroupAggregates);
    }
    if (!totals.isEmpty() && select.getQualify() != null) {
      select.setQualify(columns.inGroupAggregates(select.getQualify()));
    }
  }

  /** Returns the items of a query whose FROM is validated, with the columns of each star. */
  List<SqlNode> withoutStars(SqlSelect select) {
    List<JoinColumn> star = merged.star(select.getFrom());
    List<SqlNode> items = new ArrayList<>();
    for (SqlNode item :
        star == null
            ? select.getSelectList()
            : new Stars(this, star).expand(select.getSelectList())) {
      if (item instanceof SqlStarExclude
          || item instanceof SqlStarReplace
          || (item instanceof SqlIdentifier id && id.isStar())) {
        items.addAll(expandStar(SqlNodeList.of(item), select, false));
      } else {
        items.add(item);
      }
    }
    return items;
  }

  private void resolveMergedColumns(SqlSelect select, SelectScope scope) {
    // Calcite holds on to the select list, so it changes in place.
    SqlNodeList items = select.getSelectList();
    List<JoinColumn> star = merged.star(select.getFrom());
    if (star != null) {
      List<SqlNode> expanded = new Stars(this, star).expand(items);
      items.clear();
      items.addAll(expanded);
    }
    Identifiers columns = mergedIn(scope);
    items.replaceAll(columns::inSelectItem);
    Set<String> aliases = aliases(select);
    if (select.getHaving() != null) {
      Set<String> usable = config().conformance().isHavingAlias() ? aliases(select) : Set.of();
      for (SqlIdentifier key : groupedColumns(select)) {
        if (key.isSimple() && usable.contains(key.getSimple())) {
          usable.remove(key.getSimple());
        }
      }
      select.setHaving(outsideAliases(select.getHaving(), usable, scope));
    }
    select.setWhere(columns.inClause(select.getWhere()));
    select.setGroupBy(columns.inList(select.getGroup()));
    select.getWindowList().replaceAll(columns::in);
    if (select.getQualify() != null) {
      select.setQualify(outsideAliases(select.getQualify(), aliases, scope));
    }
    if (select.getOrderList() != null) {
      Set<String> usable = config().conformance().isSortByAlias() ? aliases : Set.of();
      select.getOrderList().replaceAll(key -> outsideAliases(key, usable, scope));
    }
  }

  /** Resolves merged columns in a clause where an alias wins, except within an aggregate call. */
  private SqlNode outsideAliases(SqlNode clause, Set<String> aliases, SelectScope scope) {
    Identifiers outside =
        new Identifiers(
            id ->
                id.isSimple() && aliases.contains(id.getSimple()) ? id : merged.resolve(id, scope));
    return outside.in(mergedIn(scope).inAggregates(clause));
  }

  private Identifiers mergedIn(SqlValidatorScope scope) {
    return new Identifiers(id -> merged.resolve(id, scope));
  }

  @Override
  protected RelDataType validateSelectList(
      SqlNodeList items, SqlSelect select, RelDataType targetRowType) {
    if (depth > 1 && isAggregate(select)) {
      markOuterReferences(items, select);
    }
    return super.validateSelectList(items, select, targetRowType);
  }

  private void markOuterReferences(SqlNodeList items, SqlSelect select) {
    SelectScope scope = requireNonNull(getRawSelectScope(select));
    List<SqlIdentifier> grouped = groupedColumns(select);
    Function<SqlIdentifier, SqlNode> mark =
        id -> {
          SqlNode marked = makeNullaryCall(id) == null ? OuterReference.markIfOuter(id, scope) : id;
          SqlNode column = OuterReference.columnOf(marked);
          // An expression that is grouped on must stay equal to its twin in GROUP BY.
          return grouped.stream().anyMatch(key -> key.equalsDeep(column, Litmus.IGNORE))
              ? id
              : marked;
        };
    Set<String> aliases = aliases(select);
    items.replaceAll(new Identifiers(mark, Identifiers::isAggregate)::inSelectItem);
    Identifiers later =
        new Identifiers(
            id -> id.isSimple() && aliases.contains(id.getSimple()) ? id : mark.apply(id),
            Identifiers::isAggregate);
    select.setHaving(later.inClause(select.getHaving()));
    if (select.getOrderList() != null) {
      select.getOrderList().replaceAll(later::in);
    }
  }

  private Set<String> aliases(SqlSelect select) {
    Set<String> aliases = getCatalogReader().nameMatcher().createSet();
    for (SqlNode item : select.getSelectList()) {
      String alias = SqlValidatorUtil.alias(item);
      if (alias != null) {
        aliases.add(alias);
      }
    }
    return aliases;
  }

  private static List<SqlIdentifier> groupedColumns(SqlSelect select) {
    List<SqlIdentifier> columns = new ArrayList<>();
    new Identifiers(
            id -> {
              columns.add(id);
              return id;
            })
        .inList(select.getGroup());
    return columns;
  }
}
