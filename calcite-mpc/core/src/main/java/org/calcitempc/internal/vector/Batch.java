package org.calcitempc.internal.vector;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/** Rows held as columns of equal length. A batch may have rows and no columns. */
public record Batch(List<Column> columns, int size) implements Serializable {
  public Batch {
    columns = List.copyOf(columns);
  }

  /** Returns a batch of one or more columns. */
  public static Batch of(Column... columns) {
    return new Batch(List.of(columns), columns[0].size());
  }

  /** Joins batches end to end. One batch is returned as it is, and none gives no rows. */
  public static Batch concat(List<Column.Kind> kinds, List<Batch> parts) {
    List<Column> columns =
        IntStream.range(0, kinds.size())
            .mapToObj(
                i ->
                    parts.isEmpty()
                        ? new ColumnBuilder(kinds.get(i), 0).build()
                        : ColumnBuilder.concat(parts.stream().map(b -> b.column(i)).toList()))
            .toList();
    return new Batch(columns, Math.toIntExact(parts.stream().mapToLong(Batch::size).sum()));
  }

  public Column column(int index) {
    return columns.get(index);
  }

  /** Returns a copy of the given rows, in the given order. */
  public Batch select(int[] rows) {
    return new Batch(columns.stream().map(column -> column.select(rows)).toList(), rows.length);
  }

  /** Returns the chosen rows. All rows share this batch's columns. */
  public Batch select(Selection rows) {
    return new Batch(columns.stream().map(column -> column.select(rows)).toList(), rows.size());
  }

  /** Returns the rows from one position up to another. */
  public Batch slice(int from, int to) {
    return select(Selection.range(from, to));
  }

  /** Returns the given columns, shared and not copied. */
  public Batch project(List<Integer> indexes) {
    return new Batch(indexes.stream().map(columns::get).toList(), size);
  }

  public long bytes() {
    return columns.stream().mapToLong(Column::bytes).sum();
  }
}
