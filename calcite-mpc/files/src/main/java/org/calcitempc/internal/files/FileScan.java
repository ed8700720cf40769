package org.calcitempc.internal.files;

import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.adapter.enumerable.EnumerableRelImplementor;
import org.apache.calcite.adapter.enumerable.JavaRowFormat;
import org.apache.calcite.adapter.enumerable.PhysType;
import org.apache.calcite.adapter.enumerable.PhysTypeImpl;
import org.apache.calcite.linq4j.tree.Blocks;
import org.apache.calcite.linq4j.tree.Expression;
import org.apache.calcite.linq4j.tree.Expressions;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptCost;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.util.BuiltInMethod;
import org.apache.calcite.util.ImmutableIntList;

/**
 * Reads some columns of a file, so that the others are neither parsed nor kept. It is not a {@code
 * TableScan}, because rules take a scan to have every column of its table.
 */
final class FileScan extends AbstractRelNode implements EnumerableRel {
  private final RelOptTable table;
  private final ImmutableIntList columns;

  FileScan(RelOptCluster cluster, RelOptTable table, ImmutableIntList columns) {
    super(cluster, cluster.traitSetOf(EnumerableConvention.INSTANCE));
    this.table = table;
    this.columns = columns;
  }

  @Override
  public RelOptTable getTable() {
    return table;
  }

  @Override
  protected RelDataType deriveRowType() {
    return getCluster()
        .getTypeFactory()
        .createStructType(columns.stream().map(table.getRowType().getFieldList()::get).toList());
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer)
        .item("table", table.getQualifiedName())
        .item("columns", columns);
  }

  @Override
  public double estimateRowCount(RelMetadataQuery metadata) {
    return table.getRowCount();
  }

  @Override
  public RelOptCost computeSelfCost(RelOptPlanner planner, RelMetadataQuery metadata) {
    double share = (columns.size() + 1.0) / (table.getRowType().getFieldCount() + 1);
    double rows = Math.max(1, table.getRowCount()) * share;
    return planner.getCostFactory().makeCost(rows, rows, 0);
  }

  @Override
  public Result implement(EnumerableRelImplementor implementor, Prefer prefer) {
    PhysType type =
        PhysTypeImpl.of(implementor.getTypeFactory(), getRowType(), JavaRowFormat.ARRAY);
    Expression rows =
        Expressions.call(
            implementor.stash(table.unwrapOrThrow(FileTable.class), FileTable.class),
            "scan",
            implementor.getRootExpression(),
            Expressions.constant(columns.toIntArray()));
    // Calcite represents a row of one column as the value itself.
    Expression result =
        columns.size() == 1 ? Expressions.call(BuiltInMethod.SLICE0.method, rows) : rows;
    return implementor.result(type, Blocks.toBlock(result));
  }
}
