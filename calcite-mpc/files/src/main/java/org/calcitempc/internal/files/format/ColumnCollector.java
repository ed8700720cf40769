package org.calcitempc.internal.files.format;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.DictionaryEncoder;
import org.calcitempc.internal.vector.TextColumn;
import org.jspecify.annotations.Nullable;

/**
 * Joins the parts of a column, which threads deliver in any order. Each is copied as soon as those
 * before it have come, so that few are ever held.
 */
public final class ColumnCollector {
  private final ColumnType type;
  private final int rows;
  private final Map<Integer, Column> early = new HashMap<>();
  private final @Nullable DictionaryEncoder texts;
  private @Nullable ColumnBuilder values;
  private int next;

  private ColumnCollector(ColumnType type, int rows) {
    this.type = type;
    this.rows = rows;
    this.texts = type.kind() == Column.Kind.TEXT ? new DictionaryEncoder(rows) : null;
  }

  /** Returns a collector for each of the given columns. */
  public static List<ColumnCollector> of(List<Field> fields, List<Integer> columns, long rows) {
    return columns.stream()
        .map(column -> new ColumnCollector(fields.get(column).type(), Math.toIntExact(rows)))
        .toList();
  }

  /** Hands each collector its column of a batch. */
  public static void put(List<ColumnCollector> collectors, int firstRow, Batch part) {
    for (int i = 0; i < collectors.size() && part.size() > 0; i++) {
      collectors.get(i).put(firstRow, part.column(i));
    }
  }

  private synchronized void put(int firstRow, Column arrived) {
    early.put(firstRow, arrived);
    for (Column part = early.remove(next); part != null; part = early.remove(next)) {
      if (texts != null) {
        texts.addAll((TextColumn) part);
      } else {
        values = values == null ? new ColumnBuilder(part.kind(), rows) : values;
        values.addAll(part);
      }
      next += part.size();
    }
  }

  /** Returns the column, of which every part must have come. */
  public synchronized Column build() {
    if (texts != null) {
      return texts.build();
    }
    return (values == null ? type.builder(0) : values).build();
  }
}
