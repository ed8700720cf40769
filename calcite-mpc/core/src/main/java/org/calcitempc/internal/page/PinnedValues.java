package org.calcitempc.internal.page;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ObjectColumn;
import org.jspecify.annotations.Nullable;

/**
 * A host's objects that cannot be serialized. They stay on the heap, and pages hold their numbers,
 * so that an operator which only carries them along can still go to disk.
 */
final class PinnedValues {
  private final List<Object> values = new ArrayList<>();

  private record Pin(int number) implements Serializable {}

  synchronized Batch pin(Batch batch) {
    return replace(
        batch,
        value -> {
          if (isSerializable(value)) {
            return value;
          }
          values.add(value);
          return new Pin(values.size() - 1);
        });
  }

  synchronized Batch restore(Batch batch) {
    return values.isEmpty()
        ? batch
        : replace(batch, value -> value instanceof Pin pin ? values.get(pin.number()) : value);
  }

  private static Batch replace(Batch batch, UnaryOperator<Object> replacement) {
    List<Column> columns = new ArrayList<>(batch.columns());
    for (int i = 0; i < columns.size(); i++) {
      if (columns.get(i) instanceof ObjectColumn objects) {
        @Nullable Object[] replaced = new Object[batch.size()];
        for (int row = 0; row < replaced.length; row++) {
          Object value = objects.get(row);
          replaced[row] = value == null ? null : replacement.apply(value);
        }
        columns.set(i, new ObjectColumn(replaced));
      }
    }
    return new Batch(columns, batch.size());
  }

  private static boolean isSerializable(@Nullable Object value) {
    if (!(value instanceof Serializable)) {
      return value == null;
    }
    if (value instanceof Object[] fields) {
      return areSerializable(Arrays.asList(fields));
    }
    if (value instanceof Map<?, ?> map) {
      return areSerializable(map.keySet()) && areSerializable(map.values());
    }
    return !(value instanceof Collection<?> elements) || areSerializable(elements);
  }

  private static boolean areSerializable(Collection<?> values) {
    return values.stream().allMatch(PinnedValues::isSerializable);
  }
}
