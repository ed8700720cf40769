package org.calcitempc.internal.catalog;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.calcite.rel.type.RelDataType;
import org.calcitempc.internal.operator.SpillBuffer;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.DictionaryEncoder;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.LongColumn;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.TextColumn;
import org.jspecify.annotations.Nullable;

/**
 * A table's columns, each in a buffer of its own. So those that fit stay in memory, in the form
 * that a loaded file's have, and of the others a query reads only those that it names.
 */
final class TableColumns implements AutoCloseable {
  /** Room that other tables cannot take, without which a late one would be cut into tiny pages. */
  private static final long MOST_ALLOWANCE = 1 << 20;

  /** Rows between two looks at whether a text column has too many values for a dictionary. */
  private static final int ENCODED_ROWS = 1 << 13;

  private final SpillSpace space;
  private final List<Column.Kind> kinds;
  private final List<SpillBuffer> buffers;
  private final List<Source> columns = new CopyOnWriteArrayList<>();
  private long rows;

  private TableColumns(List<Column.Kind> kinds, Execution execution) {
    MemoryBudget all = execution.memory();
    this.space =
        new SpillSpace(
            execution.withMemory(
                all.child(Math.min(MOST_ALLOWANCE, all.limit() / 16), all.limit())));
    this.kinds = kinds;
    this.buffers = kinds.stream().map(kind -> new SpillBuffer(List.of(kind), space)).toList();
  }

  static TableColumns of(RelDataType rowType, BatchStream batches, Execution execution) {
    TableColumns table = new TableColumns(Representation.kinds(rowType), execution);
    boolean whole = false;
    try {
      Batches.forEach(batches, table::add);
      List<Representation> forms = Representation.ofFields(rowType);
      for (int i = 0; i < forms.size(); i++) {
        table.columns.add(table.finish(table.buffers.get(i), forms.get(i)));
        execution.cancellation().check();
      }
      whole = true;
      return table;
    } finally {
      if (!whole) {
        table.close();
      }
    }
  }

  private void add(Batch batch) {
    rows += batch.size();
    // In parts, since a buffer takes a lone batch for somebody else's and does not count it.
    Batches.forEach(
        Batches.slices(batch, space.batchBytes() * buffers.size()),
        part -> {
          space.execution().cancellation().check();
          for (int i = 0; i < buffers.size(); i++) {
            buffers.get(i).add(Batch.of(part.column(i)));
          }
        });
  }

  /** Ends the writing. A column that is in memory leaves its buffer, and is encoded. */
  private Source finish(SpillBuffer buffer, Representation form) {
    Batch first;
    try (BatchStream stream = buffer.open()) {
      first = stream.next();
    }
    if (first == null || first.size() < rows) {
      return buffer;
    }
    Column column = encoded(first.column(0), form);
    buffer.clear();
    MemoryBudget memory = space.execution().memory();
    memory.tryReserve(Math.min(column.bytes(), memory.available()));
    return Source.of(Batch.of(column));
  }

  private static Column encoded(Column column, Representation form) {
    if (column instanceof TextColumn text && !text.pool().isSorted()) {
      DictionaryEncoder dictionary = new DictionaryEncoder(text.size());
      for (int from = 0; from < text.size() && dictionary.isDictionary(); ) {
        int to = from + Math.min(ENCODED_ROWS, text.size() - from);
        dictionary.addAll((TextColumn) text.select(Selection.range(from, to)));
        from = to;
      }
      return dictionary.isDictionary() ? dictionary.build() : text.compact();
    }
    boolean isNumber =
        form.form() == Representation.Form.LONG || form.form() == Representation.Form.DECIMAL;
    if (isNumber
        && column instanceof LongColumn longs
        && Arrays.stream(longs.values()).allMatch(value -> value == (int) value)) {
      int[] ints = new int[longs.size()];
      Arrays.setAll(ints, row -> (int) longs.values()[row]);
      return new IntColumn(ints, longs.nulls());
    }
    return column;
  }

  long rows() {
    return rows;
  }

  /** Returns the given columns, which may repeat. */
  Source source(List<Integer> indexes, Cancellation cancellation) {
    return new Source() {
      @Override
      public List<Column.Kind> kinds() {
        return indexes.stream().map(kinds::get).toList();
      }

      @Override
      public BatchStream open() {
        if (columns.isEmpty()) {
          throw new MpcException("The table has been dropped");
        }
        return new Aligned(indexes, cancellation);
      }
    };
  }

  @Override
  public void close() {
    columns.clear();
    buffers.forEach(SpillBuffer::clear);
    space.close();
  }

  /** Puts columns side by side, whose batches end at different rows. */
  private final class Aligned implements BatchStream {
    private final List<Reader> readers;
    private final Cancellation cancellation;
    private long left = rows;

    Aligned(List<Integer> indexes, Cancellation cancellation) {
      this.readers = indexes.stream().map(i -> new Reader(columns.get(i).open())).toList();
      this.cancellation = cancellation;
    }

    @Override
    public @Nullable Batch next() {
      cancellation.check();
      if (left == 0) {
        return null;
      }
      int size =
          readers.stream().mapToInt(Reader::available).min().orElse(Ints.saturatedCast(left));
      left -= size;
      return new Batch(readers.stream().map(reader -> reader.take(size)).toList(), size);
    }
  }

  /** A position in one column. */
  private static final class Reader {
    private final BatchStream stream;
    private Batch batch = new Batch(List.of(), 0);
    private int at;

    Reader(BatchStream stream) {
      this.stream = stream;
    }

    int available() {
      while (at == batch.size()) {
        batch = requireNonNull(stream.next());
        at = 0;
      }
      return batch.size() - at;
    }

    Column take(int count) {
      at += count;
      return batch.column(0).select(Selection.range(at - count, at));
    }
  }
}
