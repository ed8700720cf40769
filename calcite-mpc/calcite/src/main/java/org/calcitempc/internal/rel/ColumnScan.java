package org.calcitempc.internal.rel;

import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.adapter.enumerable.EnumerableRelImplementor;
import org.apache.calcite.adapter.enumerable.EnumerableTableScan;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptCost;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.logical.LogicalTableScan;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.calcitempc.internal.table.ColumnTable;
import org.jspecify.annotations.Nullable;

/**
 * Stands for a {@link ColumnTable} as an input of an {@link EnumerableMultiwayJoin}, which reads
 * the columns itself. It is no {@code TableScan}, so that no rule turns it into one that gives
 * rows.
 */
public final class ColumnScan extends AbstractRelNode implements EnumerableRel {
  private final RelOptTable table;

  ColumnScan(RelOptCluster cluster, RelOptTable table) {
    super(cluster, cluster.traitSetOf(EnumerableConvention.INSTANCE));
    this.table = table;
    this.rowType = table.getRowType();
  }

  /** Returns the table, if an expression is just the rows of one that hands over columns. */
  public static @Nullable RelOptTable tableOf(RelNode rel) {
    RelNode node = Rels.logical(rel);
    RelOptTable table =
        node instanceof LogicalTableScan || node instanceof ColumnScan ? node.getTable() : null;
    return table != null && table.unwrap(ColumnTable.class) != null ? table : null;
  }

  @Override
  public RelOptTable getTable() {
    return table;
  }

  @Override
  public double estimateRowCount(RelMetadataQuery mq) {
    return table.getRowCount();
  }

  @Override
  public @Nullable RelOptCost computeSelfCost(RelOptPlanner planner, RelMetadataQuery mq) {
    return planner.getCostFactory().makeTinyCost();
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return writer.item("table", table.getQualifiedName());
  }

  @Override
  public Result implement(EnumerableRelImplementor implementor, Prefer prefer) {
    return EnumerableTableScan.create(getCluster(), table).implement(implementor, prefer);
  }
}
