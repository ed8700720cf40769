package org.calcitempc.internal.operator;

import java.util.List;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** The rows that the last step of a {@link Recursion} has added, which the next step reads. */
public final class WorkTable implements Source {
  private final List<Column.Kind> kinds;
  private volatile @Nullable Source rows;

  public WorkTable(List<Column.Kind> kinds) {
    this.kinds = kinds;
  }

  void hold(@Nullable Source added) {
    rows = added;
  }

  @Override
  public List<Column.Kind> kinds() {
    return kinds;
  }

  @Override
  public BatchStream open() {
    Source added = rows;
    return added == null ? BatchStream.of(List.of()) : added.open();
  }
}
