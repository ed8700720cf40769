package org.calcitempc.internal.catalog;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.schema.Statistic;
import org.apache.calcite.schema.Statistics;
import org.calcitempc.internal.rel.AbstractColumnTable;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Source;

/**
 * The rows of {@code CREATE TABLE ... AS}, which never change. They are freed once the table has
 * lost its name and the last result set that reads it has ended.
 */
public final class SessionTable extends AbstractColumnTable {
  private final RelDataType rowType;
  private final TableColumns columns;

  /** The table's name is the first. */
  private final AtomicInteger holders = new AtomicInteger(1);

  SessionTable(RelDataType rowType, TableColumns columns) {
    this.rowType = rowType;
    this.columns = columns;
  }

  public long rows() {
    return columns.rows();
  }

  /** Keeps the rows until {@link #release}. */
  public void retain() {
    if (holders.getAndUpdate(count -> count == 0 ? 0 : count + 1) == 0) {
      throw new MpcException("A table that the plan reads has been dropped; prepare it again");
    }
  }

  public void release() {
    if (holders.decrementAndGet() == 0) {
      columns.close();
    }
  }

  @Override
  public RelDataType getRowType(RelDataTypeFactory types) {
    return rowType;
  }

  @Override
  public Statistic getStatistic() {
    return Statistics.of(columns.rows(), List.of());
  }

  @Override
  public Source columns(List<Integer> indexes, Cancellation cancellation) {
    return columns.source(indexes, cancellation);
  }

  @Override
  public boolean isCurrent() {
    return true;
  }
}
