package org.calcitempc.internal.vector;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An immutable column. It owns the arrays it is given, and readers must not write to them. */
public abstract sealed class Column implements Serializable
    permits IntColumn, LongColumn, WideColumn, DoubleColumn, TextColumn, ObjectColumn {
  private static final long serialVersionUID = 1L;
  private static final int MOST_PARTS = 8;
  private static final int LEAST_PART_ROWS = 1 << 14;

  private final BitSet nulls;
  private transient volatile @Nullable SoftReference<Object> derived;
  private transient @Nullable List<Origin> parts;
  private transient @Nullable Column original;

  /**
   * How a column stores its values. Exact numbers may be of the first three kinds, or be {@link
   * BigDecimal} objects where a host's value does not have the scale that its type declares. So the
   * kind that a plan declares for them is only the likely one.
   */
  public enum Kind {
    INT,
    LONG,
    WIDE,
    DOUBLE,
    TEXT,
    OBJECT;

    /** Returns whether {@link Column#integer} can read the values. */
    public boolean isIntegral() {
      return this == INT || this == LONG;
    }

    /** Returns whether a value's size depends on the value. */
    public boolean varies() {
      return this == TEXT || this == OBJECT;
    }

    /** Returns the bytes of a value, or of its length if that varies. */
    public int plainWidth() {
      return switch (this) {
        case INT, TEXT, OBJECT -> Integer.BYTES;
        case LONG, DOUBLE -> Long.BYTES;
        case WIDE -> 2 * Long.BYTES;
      };
    }

    /** Returns the narrowest kind that holds the values of both. */
    public Kind union(Kind other) {
      Kind wider = compareTo(other) >= 0 ? this : other;
      return this == other || wider.compareTo(WIDE) <= 0 ? wider : OBJECT;
    }
  }

  Column(BitSet nulls) {
    this.nulls = nulls;
  }

  /** Returns a value of an {@code INT} or {@code LONG} column without boxing it; 0 for NULL. */
  public static long integer(Column column, int row) {
    return column instanceof IntColumn ints
        ? ints.values()[row]
        : ((LongColumn) column).values()[row];
  }

  /** Returns a column of nothing but NULL. */
  public static Column ofNulls(Kind kind, int size) {
    ColumnBuilder one = new ColumnBuilder(kind, 1);
    one.add(null);
    return one.build().select(new int[size]);
  }

  public abstract Kind kind();

  public abstract int size();

  /** Returns the rows that are NULL. */
  public final BitSet nulls() {
    return nulls;
  }

  public final boolean hasNulls() {
    return !nulls.isEmpty();
  }

  public final boolean isNull(int row) {
    return nulls.get(row);
  }

  /** Returns the value as it is stored, boxed. It knows nothing of SQL types. */
  public abstract @Nullable Object get(int row);

  /** Returns an exact number of any width. The row must not be NULL. */
  public final BigDecimal exact(int row) {
    Object value = requireNonNull(get(row));
    return value instanceof BigDecimal decimal
        ? decimal
        : BigDecimal.valueOf(((Number) value).longValue());
  }

  /** Returns the chosen rows, in the selection's order. All rows are the column itself. */
  public final Column select(Selection rows) {
    return rows.isAll(size()) ? this : gather(rows, Gather.of(nulls, rows));
  }

  public final Column select(int[] rows) {
    return select(Selection.of(rows));
  }

  /** As {@link #select}, but a negative row gives NULL, as an outer join pads it. */
  public final Column selectOrNull(int[] rows) {
    BitSet padded = new BitSet(0);
    for (int i = 0; i < rows.length; i++) {
      if (rows[i] < 0 || nulls.get(rows[i])) {
        padded.set(i);
      }
    }
    if (size() == 0) {
      return ofNulls(kind(), rows.length);
    }
    int[] real = new int[rows.length];
    for (int i = 0; i < rows.length; i++) {
      real[i] = Math.max(0, rows[i]);
    }
    Column column = gather(Selection.of(real), padded);
    padded.stream().forEach(column::clear);
    return column;
  }

  /**
   * Orders two values, neither of them NULL. NaN is the greatest number, the two zeros are equal,
   * and text is ordered as {@link String#compareTo} orders it.
   */
  @SuppressWarnings("unchecked") // Objects of one SQL type compare with each other.
  public final int compare(int row, Column other, int otherRow) {
    if (kind().isIntegral() && other.kind().isIntegral()) {
      return Long.compare(integer(this, row), integer(other, otherRow));
    }
    if (this instanceof TextColumn a && other instanceof TextColumn b) {
      return a.pool().compare(a.codes()[row], b.pool(), b.codes()[otherRow]);
    }
    if (this instanceof DoubleColumn a && other instanceof DoubleColumn b) {
      return Double.compare(a.values()[row] + 0.0, b.values()[otherRow] + 0.0);
    }
    Object left = requireNonNull(get(row));
    Object right = requireNonNull(other.get(otherRow));
    return left instanceof BigDecimal || right instanceof BigDecimal
        ? exact(row).compareTo(other.exact(otherRow))
        : ((Comparable<Object>) left).compareTo(right);
  }

  /**
   * Returns something that depends on this column alone, such as its encoding. The last such thing
   * is kept with the column, until memory runs short.
   */
  public final <T> T derived(Class<T> type, Supplier<T> compute) {
    SoftReference<Object> kept = derived;
    Object known = kept == null ? null : kept.get();
    if (type.isInstance(known)) {
      return type.cast(known);
    }
    T computed = compute.get();
    derived = new SoftReference<>(computed);
    return computed;
  }

  /** Returns the same values for one statement to read many times, and to derive more from. */
  public final Column recurring() {
    Column view;
    if (this instanceof IntColumn ints) {
      view = new IntColumn(ints.values(), nulls);
    } else if (this instanceof LongColumn longs) {
      view = new LongColumn(longs.values(), nulls);
    } else if (this instanceof TextColumn text) {
      view = new TextColumn(text.codes(), text.pool(), nulls);
    } else {
      return this;
    }
    view.original = original();
    return view;
  }

  /** Returns the column that this is a {@link #recurring} view of, or else itself. */
  public final Column original() {
    return original == null ? this : original;
  }

  /** Some rows of a column. Parts are equal only if they are the very same rows. */
  public record Part(Column column, Selection rows) {}

  private record Origin(WeakReference<Column> column, Selection rows) {}

  /** As {@link #select}, but the result knows its {@link #parts}, so the rows must not change. */
  public final Column subset(Selection rows) {
    Column subset = select(rows);
    if (subset != this) {
      subset.parts = List.of(new Origin(new WeakReference<>(this), rows));
    }
    return subset;
  }

  /**
   * Returns the long columns that this was copied from, in order, if all are still about; or none.
   */
  public final List<Part> parts() {
    List<Part> alive = new ArrayList<>();
    for (Origin origin : parts == null ? List.<Origin>of() : parts) {
      Column column = origin.column().get();
      if (column == null) {
        return List.of();
      }
      alive.add(new Part(column, origin.rows()));
    }
    return alive;
  }

  final Column madeOf(List<Column> columns) {
    if (columns.size() <= MOST_PARTS && size() / columns.size() > LEAST_PART_ROWS) {
      List<Origin> origins = new ArrayList<>();
      for (Column column : columns) {
        Origin whole = new Origin(new WeakReference<>(column), Selection.all(column.size()));
        origins.addAll(column.parts == null ? List.of(whole) : column.parts);
      }
      parts = origins;
    }
    return this;
  }

  /** Returns the same values in a column that keeps no others alive. */
  public Column compact() {
    return this;
  }

  /**
   * Returns the size of the values, neither packed nor shared, by which every engine counts loads.
   * A text is its length and its UTF-8. The size of an object is an estimate.
   */
  public final long plainBytes() {
    long bytes = (long) kind().plainWidth() * size();
    if (this instanceof TextColumn text) {
      int[] codes = text.codes();
      for (int code : codes) {
        bytes += BatchCodec.length(text.pool(), code);
      }
      for (int row = nulls.nextSetBit(0); row >= 0; row = nulls.nextSetBit(row + 1)) {
        bytes -= BatchCodec.length(text.pool(), codes[row]);
      }
    } else if (this instanceof ObjectColumn objects) {
      for (Object value : objects.values()) {
        bytes += value == null ? 0 : ObjectColumn.bytesOf(value);
      }
    }
    return bytes;
  }

  /** Returns the heap that the column occupies; an estimate for objects. */
  public abstract long bytes();

  abstract Column gather(Selection rows, BitSet gatheredNulls);

  /** Gives a row of a column that is still being made the value that stands under NULL. */
  abstract void clear(int row);
}
