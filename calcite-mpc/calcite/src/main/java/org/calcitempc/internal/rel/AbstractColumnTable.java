package org.calcitempc.internal.rel;

import static java.util.Objects.requireNonNull;

import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.logical.LogicalTableScan;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.schema.ScannableTable;
import org.apache.calcite.schema.TranslatableTable;
import org.apache.calcite.schema.impl.AbstractTable;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.statement.BatchEnumerable;
import org.calcitempc.internal.statement.StatementRun;
import org.calcitempc.internal.table.ColumnTable;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** A table that hands over columns, from which it also makes the rows for Calcite's operators. */
public abstract class AbstractColumnTable extends AbstractTable
    implements ColumnTable, ScannableTable, TranslatableTable {
  @Override
  public RelNode toRel(RelOptTable.ToRelContext context, RelOptTable table) {
    context.getCluster().getPlanner().addRule(ColumnScanRule.INSTANCE);
    return LogicalTableScan.create(context.getCluster(), table, context.getTableHints());
  }

  @Override
  public Enumerable<@Nullable Object[]> scan(DataContext root) {
    RelDataType row = getRowType(root.getTypeFactory());
    StatementRun run = StatementRun.of(root);
    // Once, so that the inner side of a nested loop neither looks at a file nor sees it change.
    Source source = columns(Util.range(row.getFieldCount()), run);
    boolean single = row.getFieldCount() == 1;
    return new BatchEnumerable(source::open, Representation.ofFields(row), run)
        .select(
            values ->
                single
                    ? new @Nullable Object[] {values}
                    : (@Nullable Object[]) requireNonNull(values));
  }
}
