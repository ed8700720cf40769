package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.prepare.Prepare;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.RepeatUnion;
import org.apache.calcite.rel.hint.RelHint;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalTableScan;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.validate.SelectScope;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.util.ImmutableBitSet;
import org.calcitempc.internal.catalog.SessionView;
import org.calcitempc.internal.library.Unnests;
import org.calcitempc.internal.rel.LogicalMaterialize;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.repair.Recursions;
import org.calcitempc.internal.rules.Hints;
import org.calcitempc.internal.sql.AnalystConverter;
import org.calcitempc.internal.sql.Conversions;
import org.jspecify.annotations.Nullable;

/** Converts SQL to a logical plan, and notes the tables and aliases that later phases lose. */
final class StatementConverter extends AnalystConverter {
  private final TablesRead tables;
  private final boolean stock;
  private final UnaryOperator<RelRoot> finish;
  private final Map<SqlWithItem, Integer> withItems;
  private @Nullable String alias;
  private boolean limited;
  private int queries;
  private boolean unnests;

  /**
   * Creates a converter.
   *
   * @param withItems numbers the WITH queries of a statement and of its views
   * @param stock whether to leave the plan as Calcite makes it
   * @param finish is applied to the plan of a whole query
   */
  StatementConverter(
      RelOptTable.ViewExpander views,
      SqlValidator validator,
      Prepare.CatalogReader reader,
      RelOptCluster cluster,
      Config config,
      TablesRead tables,
      Map<SqlWithItem, Integer> withItems,
      boolean stock,
      UnaryOperator<RelRoot> finish) {
    super(views, validator, reader, cluster, config);
    this.tables = tables;
    this.withItems = withItems;
    this.stock = stock;
    this.finish = finish;
  }

  @Override
  public RelRoot convertQuery(SqlNode query, boolean needsValidation, boolean top) {
    // Calcite converts some sub-queries by this method too.
    boolean whole = queries++ == 0;
    RelRoot root = super.convertQuery(query, needsValidation, top);
    return whole ? finish.apply(root) : root;
  }

  @Override
  protected @Nullable RexNode convertExtendedExpression(SqlNode node, Blackboard blackboard) {
    unnests |= Unnests.isUnnest(node);
    return Conversions.convert(node, blackboard);
  }

  /** The rows of {@code unnest} must be there before anything is built on the SELECT. */
  @Override
  protected void convertSelectImpl(Blackboard blackboard, Blackboard measures, SqlSelect select) {
    super.convertSelectImpl(blackboard, measures, select);
    if (unnests) {
      blackboard.setRoot(Unnests.expand(requireNonNull(blackboard.root)), true);
    }
  }

  @Override
  protected RelNode createAggregate(
      Blackboard blackboard,
      ImmutableBitSet keys,
      ImmutableList<ImmutableBitSet> sets,
      List<AggregateCall> calls) {
    if (unnests) {
      blackboard.setRoot(Unnests.expand(requireNonNull(blackboard.root), keys), false);
    }
    return super.createAggregate(blackboard, keys, sets, calls);
  }

  @Override
  protected void convertFrom(
      Blackboard blackboard, @Nullable SqlNode from, @Nullable List<String> fieldNames) {
    if (from instanceof SqlCall call && call.getKind() == SqlKind.AS) {
      alias =
          call.operand(0) instanceof SqlIdentifier
              ? call.<SqlIdentifier>operand(1).getSimple()
              : null;
    }
    limited = blackboard.scope instanceof SelectScope scope && takesFirstRows(scope.getNode());
    super.convertFrom(blackboard, from, fieldNames);
    alias = null;
    if (from instanceof SqlWithItem item && !stock) {
      keepRandomValues(item, blackboard);
    }
  }

  private static boolean takesFirstRows(SqlSelect select) {
    return !select.hasOrderBy() && (select.getFetch() != null || select.getOffset() != null);
  }

  @Override
  protected RelNode convertSetOp(SqlCall call) {
    RelNode rel = super.convertSetOp(call);
    return !stock && rel instanceof RepeatUnion union
        ? Recursions.withType(union, requireNonNull(validator).getValidatedNodeType(call))
        : rel;
  }

  /** Calcite converts a WITH query for each use, and each would draw its own random values. */
  private void keepRandomValues(SqlWithItem item, Blackboard blackboard) {
    RelNode rel = requireNonNull(blackboard.root);
    if (!Rels.isRepeatable(rel) && RelOptUtil.getVariablesUsed(rel).isEmpty()) {
      int number = withItems.computeIfAbsent(item, key -> withItems.size() + 1);
      blackboard.setRoot(new LogicalMaterialize(rel, number), true);
    }
  }

  @Override
  public RelNode toRel(RelOptTable table, List<RelHint> hints) {
    tables.add(table);
    String name = alias;
    RelNode rel = super.toRel(table, hints);
    if (limited && RelOptUtil.isPureOrder(rel) && table.unwrap(SessionView.class) != null) {
      // Calcite would drop the view's order, though the LIMIT is meant to take the first rows.
      return LogicalProject.create(
          rel,
          List.of(),
          rexBuilder.identityProjects(rel.getRowType()),
          rel.getRowType(),
          Set.of());
    }
    return name != null
            && getCluster().getHintStrategies() == Hints.STRATEGIES
            && rel instanceof LogicalTableScan scan
        ? Hints.withAlias(scan, name)
        : rel;
  }
}
