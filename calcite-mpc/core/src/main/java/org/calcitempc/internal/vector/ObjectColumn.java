package org.calcitempc.internal.vector;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A column of values that have no vector form, such as arrays and bytes. */
public final class ObjectColumn extends Column {
  /** What a boxed number and the reference to it occupy. */
  public static final long ELEMENT_BYTES = 28;

  private static final long serialVersionUID = 1L;

  @SuppressWarnings("serial") // A value that cannot be sent is reported by whoever sends it.
  private final @Nullable Object[] values;

  public ObjectColumn(@Nullable Object[] values) {
    this(values, new BitSet(0));
    for (int row = 0; row < values.length; row++) {
      if (values[row] == null) {
        nulls().set(row);
      }
    }
  }

  private ObjectColumn(@Nullable Object[] values, BitSet nulls) {
    super(nulls);
    this.values = values;
  }

  /** Returns about how much heap a value and the reference to it occupy. */
  public static long bytesOf(@Nullable Object value) {
    if (value instanceof String text) {
      return 48L + text.length();
    }
    // Other lists may compute their elements.
    if (value instanceof ArrayList<?> list) {
      return ELEMENT_BYTES * (1 + list.size());
    }
    return value == null ? 4 : value instanceof BigDecimal ? 44 : ELEMENT_BYTES;
  }

  public @Nullable Object[] values() {
    return values;
  }

  @Override
  public Kind kind() {
    return Kind.OBJECT;
  }

  @Override
  public int size() {
    return values.length;
  }

  @Override
  public @Nullable Object get(int row) {
    return values[row];
  }

  @Override
  public long bytes() {
    int stride = Math.max(1, values.length / 1024);
    long sampled = 0;
    for (int row = 0; row < values.length; row += stride) {
      sampled += bytesOf(values[row]);
    }
    return sampled * stride;
  }

  @Override
  Column gather(Selection rows, BitSet gatheredNulls) {
    @Nullable Object[] selected = new Object[rows.size()];
    for (int i = 0; i < selected.length; i++) {
      selected[i] = values[rows.row(i)];
    }
    return new ObjectColumn(selected, gatheredNulls);
  }

  @Override
  void clear(int row) {
    values[row] = null;
  }
}
