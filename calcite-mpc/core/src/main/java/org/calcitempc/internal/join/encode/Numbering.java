package org.calcitempc.internal.join.encode;

import java.util.Arrays;
import java.util.List;
import org.calcitempc.internal.aggregate.GroupTable;
import org.calcitempc.internal.aggregate.TupleTable;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.LongColumn;
import org.calcitempc.internal.vector.Selection;

/**
 * A column as codes of its own domain. It depends on nothing but the column, so it stays with a
 * table that is in memory, and sparse or textual keys are hashed once.
 *
 * @param bytes the heap that it takes beyond the column's
 */
public record Numbering(Domain domain, int[] codes, long bytes) {
  private static final int ROWS_PER_STEP = 1 << 15;
  private static final long SMALL_BITMAP_BYTES = 2 << 20;

  /** Returns a column's numbering, and charges for it whether or not it had to be made. */
  public static Numbering of(Column column, Execution execution) {
    Numbering numbering =
        column
            .original()
            .derived(
                Numbering.class,
                () -> {
                  try (MemoryBudget scratch = execution.memory().child()) {
                    return compute(column, execution.withMemory(scratch));
                  }
                });
    execution.memory().reserve(numbering.bytes);
    return numbering;
  }

  private static Numbering compute(Column column, Execution execution) {
    List<Column.Part> parts = column.parts();
    if (!column.kind().isIntegral()) {
      return parts.isEmpty() ? hash(column, execution) : unite(parts, execution);
    }
    if (column.hasNulls()) {
      return parts.isEmpty() ? padded(column, execution) : unite(parts, execution);
    }
    int rows = column.size();
    long min = rows == 0 ? 0 : Long.MAX_VALUE;
    long max = rows == 0 ? -1 : Long.MIN_VALUE;
    if (column instanceof IntColumn ints && rows > 0) {
      int least = Integer.MAX_VALUE;
      int most = Integer.MIN_VALUE;
      for (int value : ints.values()) {
        least = Math.min(least, value);
        most = Math.max(most, value);
      }
      min = least;
      max = most;
    } else if (column instanceof LongColumn longs) {
      for (long value : longs.values()) {
        min = Math.min(min, value);
        max = Math.max(max, value);
      }
    }
    long widest = widestRange(rows, execution.memory());
    if (rows == 0 || (max - min >= 0 && max - min < widest)) {
      return shift(column, min, max, execution.memory());
    }
    return parts.isEmpty() ? rank(column, execution) : unite(parts, execution);
  }

  /** A bitmap of a range may take about as much as the codes do, and more while it is small. */
  static long widestRange(long rows, MemoryBudget memory) {
    long small = Math.min(Math.min(SMALL_BITMAP_BYTES, memory.available() / 8), 32 * rows);
    return Math.min(1 << 30, Byte.SIZE * Math.max(2 * rows + 8, small));
  }

  /** Numbers a union of tables, or of some of their rows, from the numberings that they keep. */
  private static Numbering unite(List<Column.Part> parts, Execution execution) {
    Dictionary union = Dictionary.of(parts, execution);
    int[] starts = new int[parts.size() + 1];
    for (int i = 0; i < parts.size(); i++) {
      starts[i + 1] = starts[i] + parts.get(i).rows().size();
    }
    int size = starts[parts.size()];
    execution.memory().reserve(4L * size);
    int[] codes = new int[size];
    Parallel.forEach(
        execution.forRows(size),
        parts.size(),
        i -> {
          int rows = starts[i + 1] - starts[i];
          for (int from = 0; from < rows; from += ROWS_PER_STEP) {
            int[] some =
                union
                    .codes()
                    .get(i)
                    .at(Selection.range(from, Math.min(rows, from + ROWS_PER_STEP)));
            System.arraycopy(some, 0, codes, starts[i] + from, some.length);
          }
        });
    return new Numbering(union.domain(), codes, 4L * size + 8L * union.domain().size());
  }

  private static Numbering shift(Column column, long min, long max, MemoryBudget memory) {
    long base = min >= 0 && min <= Math.max(16, (max - min) / 4) ? 0 : min;
    Domain domain = new Domain.Range(base, (int) (max - base) + 2);
    if (base == 0 && column instanceof IntColumn ints) {
      return new Numbering(domain, ints.values(), 0);
    }
    memory.reserve(4L * column.size());
    int[] codes = new int[column.size()];
    for (int row = 0; row < codes.length; row++) {
      codes[row] = (int) (Column.integer(column, row) - base);
    }
    return new Numbering(domain, codes, 4L * codes.length);
  }

  private static Numbering rank(Column column, Execution execution) {
    execution.memory().reserve(4L * column.size());
    int[] codes = new int[column.size()];
    TupleTable seen = new TupleTable(1, execution.memory());
    long[][] vector = new long[1][Math.min(codes.length, Selection.VECTOR_SIZE)];
    for (int from = 0; from < codes.length; from += Selection.VECTOR_SIZE) {
      execution.cancellation().check();
      int count = Math.min(Selection.VECTOR_SIZE, codes.length - from);
      for (int i = 0; i < count; i++) {
        vector[0][i] = Column.integer(column, from + i);
      }
      System.arraycopy(seen.add(vector, count), 0, codes, from, count);
    }
    execution.memory().reserve(16L * seen.size());
    long[][] distinct = seen.tuples();
    Arrays.sort(distinct[0]);
    int[] numbers = seen.find(distinct, seen.size());
    int[] ranks = new int[numbers.length];
    for (int rank = 0; rank < numbers.length; rank++) {
      ranks[numbers[rank]] = rank;
    }
    for (int row = 0; row < codes.length; row++) {
      codes[row] = ranks[codes[row]];
    }
    return new Numbering(
        Domain.Ranked.indexed(distinct[0]), codes, 4L * codes.length + 14L * ranks.length);
  }

  /** Numbers the values alone, as the 0 under a NULL may lie far from them. */
  private static Numbering padded(Column column, Execution execution) {
    execution.memory().reserve(8L * column.size() + column.bytes());
    int[] rows = new int[column.size() - column.nulls().cardinality()];
    for (int i = 0, row = -1; i < rows.length; i++) {
      row = column.nulls().nextClearBit(row + 1);
      rows[i] = row;
    }
    Numbering values = compute(column.select(rows), execution);
    int[] codes = new int[column.size()];
    Arrays.fill(codes, values.domain.nullCode());
    for (int i = 0; i < rows.length; i++) {
      codes[rows[i]] = values.codes[i];
    }
    long listed = values.domain instanceof Domain.Ranked ? 8L * values.domain.size() : 0;
    return new Numbering(values.domain, codes, 4L * codes.length + listed);
  }

  private static Numbering hash(Column column, Execution execution) {
    execution.memory().reserve(4L * column.size());
    GroupTable table = Domain.Hashed.start(column.kind(), execution.memory());
    int[] codes = new int[column.size()];
    for (int from = 0; from < codes.length; from += ROWS_PER_STEP) {
      execution.cancellation().check();
      Column part =
          column.select(Selection.range(from, Math.min(codes.length, from + ROWS_PER_STEP)));
      System.arraycopy(table.add(List.of(part), part.size()), 0, codes, from, part.size());
    }
    return new Numbering(new Domain.Hashed(table), codes, execution.memory().peak());
  }
}
