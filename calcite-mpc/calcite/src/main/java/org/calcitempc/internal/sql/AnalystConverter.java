package org.calcitempc.internal.sql;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.prepare.Prepare;
import org.apache.calcite.rel.RelCollation;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rex.RexFieldCollation;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexWindowBounds;
import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql2rel.SqlToRelConverter;
import org.apache.calcite.sql2rel.StandardConvertletTable;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.parser.DistinctOn;
import org.calcitempc.internal.parser.SpecialJoins;
import org.jspecify.annotations.Nullable;

/**
 * Converts what Calcite validates but has no plan for: DISTINCT ON and the {@link SpecialJoins}.
 */
public class AnalystConverter extends SqlToRelConverter {
  /** The right inputs of semi and anti joins, whose fields are not in the result. */
  private final Set<RelNode> hidden = Sets.newIdentityHashSet();

  /** The innermost join that is being converted, if it is a special one. */
  private @Nullable Pending pending;

  private record Pending(JoinRelType type, SqlParserPos position) {}

  protected AnalystConverter(
      RelOptTable.ViewExpander views,
      SqlValidator validator,
      Prepare.CatalogReader reader,
      RelOptCluster cluster,
      Config config) {
    super(views, validator, reader, cluster, StandardConvertletTable.INSTANCE, config);
  }

  @Override
  protected void convertFrom(
      Blackboard blackboard, @Nullable SqlNode from, @Nullable List<String> fieldNames) {
    Pending outer = pending;
    if (from instanceof SqlJoin join && SpecialJoins.isSpecial(join)) {
      pending = new Pending(relType(join.getJoinType()), join.getParserPosition());
      SpecialJoins.asInner(join, () -> super.convertFrom(blackboard, from, fieldNames));
    } else {
      pending = null;
      super.convertFrom(blackboard, from, fieldNames);
    }
    pending = outer;
  }

  private static JoinRelType relType(JoinType type) {
    return switch (type) {
      case LEFT_SEMI_JOIN -> JoinRelType.SEMI;
      case LEFT_ANTI_JOIN -> JoinRelType.ANTI;
      default -> JoinRelType.valueOf(type.name());
    };
  }

  @Override
  protected RelNode createJoin(
      Blackboard blackboard, RelNode left, RelNode right, RexNode condition, JoinRelType type) {
    Pending special = pending;
    if (special == null) {
      return super.createJoin(blackboard, left, right, condition, type);
    }
    if (special.type().projectsRight()) {
      return AsofConditions.join(left, right, condition, special.type(), special.position());
    }
    RelNode rel = super.createJoin(blackboard, left, right, condition, special.type());
    hidden.add((rel instanceof Project project ? project.getInput() : rel).getInput(1));
    return rel;
  }

  /** Calcite finds a table's fields by counting those of all the tables before it. */
  @Override
  protected Blackboard createBlackboard(
      SqlValidatorScope scope, @Nullable Map<String, RexNode> nameToNodeMap, boolean top) {
    return new Blackboard(scope, nameToNodeMap, top) {
      @Override
      public void flatten(
          List<RelNode> rels,
          int systemFieldCount,
          int[] start,
          BiConsumer<RelNode, Integer> offsets) {
        super.flatten(
            hidden.isEmpty() ? rels : rels.stream().filter(rel -> !hidden.contains(rel)).toList(),
            systemFieldCount,
            start,
            offsets);
      }
    };
  }

  /** The order of a sub-query is dropped, but DISTINCT ON needs its values all the same. */
  @Override
  protected void gatherOrderExprs(
      Blackboard blackboard,
      SqlSelect select,
      @Nullable SqlNodeList order,
      List<SqlNode> extras,
      List<RelFieldCollation> collation) {
    super.gatherOrderExprs(blackboard, select, order, extras, collation);
    if (DistinctOn.keyCount(select) > 0) {
      orderOf(select, extras);
    }
  }

  /** Returns the field of each item of ORDER BY, and adds the values that are not selected. */
  private List<RelFieldCollation> orderOf(SqlSelect select, List<SqlNode> extras) {
    return requireNonNull(select.getOrderList()).stream()
        .map(
            item ->
                convertOrderItem(
                    select,
                    item,
                    extras,
                    RelFieldCollation.Direction.ASCENDING,
                    RelFieldCollation.NullDirection.UNSPECIFIED))
        .toList();
  }

  @Override
  protected void convertOrder(
      SqlSelect select,
      Blackboard blackboard,
      RelCollation collation,
      List<SqlNode> extras,
      @Nullable SqlNode offset,
      @Nullable SqlNode fetch) {
    int keyCount = DistinctOn.keyCount(select);
    if (keyCount == 0) {
      super.convertOrder(select, blackboard, collation, extras, offset, fetch);
      return;
    }
    RelNode firsts =
        firstOfEach(requireNonNull(blackboard.root), orderOf(select, extras), keyCount);
    blackboard.setRoot(firsts, false);
    super.convertOrder(select, blackboard, collation, extras, offset, fetch);
    if (blackboard.root == firsts) {
      blackboard.setRoot(
          leading(firsts, firsts.getRowType().getFieldCount() - extras.size()), false);
    }
  }

  private RelNode firstOfEach(RelNode rows, List<RelFieldCollation> order, int keyCount) {
    List<RexNode> fields = new ArrayList<>(rexBuilder.identityProjects(rows.getRowType()));
    List<RexNode> keys =
        Util.last(order, keyCount).stream()
            .map(key -> fields.get(key.getFieldIndex()))
            .distinct()
            .toList();
    ImmutableList<RexFieldCollation> within =
        Util.skipLast(order, keyCount).stream()
            .filter(item -> !keys.contains(fields.get(item.getFieldIndex())))
            .map(item -> new RexFieldCollation(fields.get(item.getFieldIndex()), directions(item)))
            .collect(ImmutableList.toImmutableList());
    int width = fields.size();
    fields.add(
        rexBuilder.makeOver(
            typeFactory.createSqlType(SqlTypeName.BIGINT),
            SqlStdOperatorTable.ROW_NUMBER,
            List.of(),
            keys,
            within,
            RexWindowBounds.UNBOUNDED_PRECEDING,
            RexWindowBounds.CURRENT_ROW,
            /* rows= */ true,
            /* allowPartial= */ true,
            /* nullWhenCountZero= */ false,
            /* distinct= */ false,
            /* ignoreNulls= */ false));
    List<@Nullable String> names = new ArrayList<>(rows.getRowType().getFieldNames());
    names.add(null);
    RelNode numbered = LogicalProject.create(rows, List.of(), fields, names, Set.of());
    RexNode isFirst =
        rexBuilder.makeCall(
            SqlStdOperatorTable.EQUALS,
            rexBuilder.makeInputRef(numbered, width),
            rexBuilder.makeBigintLiteral(BigDecimal.ONE));
    return leading(LogicalFilter.create(numbered, isFirst), width);
  }

  private static Set<SqlKind> directions(RelFieldCollation item) {
    SqlKind nulls =
        item.nullDirection == RelFieldCollation.NullDirection.FIRST
            ? SqlKind.NULLS_FIRST
            : SqlKind.NULLS_LAST;
    return item.direction.isDescending() ? Set.of(SqlKind.DESCENDING, nulls) : Set.of(nulls);
  }

  private RelNode leading(RelNode rel, int count) {
    return LogicalProject.create(
        rel,
        List.of(),
        rexBuilder.identityProjects(rel.getRowType()).subList(0, count),
        rel.getRowType().getFieldNames().subList(0, count),
        Set.of());
  }
}
