package org.calcitempc.internal.join.encode;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToLongFunction;
import org.calcitempc.internal.aggregate.GroupTable;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.LongColumn;

/** Distinct values, NULL among them, each known by a code from 0 up. */
public sealed interface Domain {
  /** Returns the number of codes, NULL's included. */
  int size();

  int nullCode();

  /** Returns the values of codes. Integers come in the given kind, which must hold them. */
  Column values(int[] codes, Column.Kind kind);

  /** Returns the code of each value, or -1. Integers can only be sought in an integral column. */
  int[] find(Column values);

  /** Integers, whose codes keep their order. NULL's is the last. */
  sealed interface Integers extends Domain {
    long value(int code);

    /** Returns a value's code or -1. The search is quickest from the code of a value just below. */
    int code(long value, int hint);

    @Override
    default int nullCode() {
      return size() - 1;
    }

    @Override
    default Column values(int[] codes, Column.Kind kind) {
      int nullCode = nullCode();
      BitSet nulls = new BitSet(0);
      int[] ints = new int[kind == Column.Kind.INT ? codes.length : 0];
      long[] longs = new long[codes.length - ints.length];
      for (int i = 0; i < codes.length; i++) {
        if (codes[i] == nullCode) {
          nulls.set(i);
        } else if (ints.length > 0) {
          ints[i] = (int) value(codes[i]);
        } else {
          longs[i] = value(codes[i]);
        }
      }
      return kind == Column.Kind.INT ? new IntColumn(ints, nulls) : new LongColumn(longs, nulls);
    }

    @Override
    default int[] find(Column values) {
      int[] codes = new int[values.size()];
      int hint = 0;
      for (int i = 0; i < codes.length; i++) {
        codes[i] = code(Column.integer(values, i), hint);
        hint = codes[i] < 0 ? hint : codes[i];
      }
      values.nulls().stream().forEach(row -> codes[row] = nullCode());
      return codes;
    }
  }

  /** Every integer of a range: a code is a value's distance from the base. */
  record Range(long base, int size) implements Integers {
    @Override
    public long value(int code) {
      return base + code;
    }

    @Override
    public int code(long value, int hint) {
      return value >= base && Long.compareUnsigned(value - base, size - 1) < 0
          ? (int) (value - base)
          : -1;
    }
  }

  /**
   * Sparse integers: a code is a value's rank.
   *
   * @param directory if not empty, the first rank in each of equal parts of the values' range
   * @param shift how many bits of that range one part spans
   */
  record Ranked(long[] ascending, int[] directory, int shift) implements Integers {
    Ranked(long[] ascending) {
      this(ascending, new int[0], 0);
    }

    /** Returns a domain in which evenly spread values are found at once. It takes one or more. */
    static Ranked indexed(long[] ascending) {
      long span = ascending[ascending.length - 1] - ascending[0];
      int shift =
          Math.min(
              63,
              Math.max(
                  0,
                  Long.numberOfLeadingZeros(ascending.length) - Long.numberOfLeadingZeros(span)));
      int[] directory = new int[(int) (span >>> shift) + 2];
      for (long value : ascending) {
        directory[(int) ((value - ascending[0]) >>> shift) + 1]++;
      }
      for (int part = 1; part < directory.length; part++) {
        directory[part] += directory[part - 1];
      }
      return new Ranked(ascending, directory, shift);
    }

    @Override
    public int size() {
      return ascending.length + 1;
    }

    @Override
    public long value(int code) {
      return ascending[code];
    }

    @Override
    public int code(long value, int hint) {
      if (directory.length > 0) {
        if (value < ascending[0] || value > ascending[ascending.length - 1]) {
          return -1;
        }
        int part = (int) ((value - ascending[0]) >>> shift);
        return Math.max(
            -1, Arrays.binarySearch(ascending, directory[part], directory[part + 1], value));
      }
      int low = hint < ascending.length && ascending[hint] <= value ? hint : 0;
      int step = 1;
      while (step < ascending.length - low && ascending[low + step] <= value) {
        low += step;
        step *= 2;
      }
      int high = (int) Math.min(ascending.length, (long) low + step);
      return Math.max(-1, Arrays.binarySearch(ascending, low, high, value));
    }
  }

  /** Integers that a function gives for their codes, and which ascend with them. */
  record Computed(int size, IntToLongFunction function) implements Integers {
    @Override
    public long value(int code) {
      return function.applyAsLong(code);
    }

    @Override
    public int code(long value, int hint) {
      int low = 0;
      for (int high = nullCode(); low < high; ) {
        int middle = (low + high) >>> 1;
        if (value(middle) < value) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      return low < nullCode() && value(low) == value ? low : -1;
    }
  }

  /** Values of any other kind, in no order. NULL's code is the first. */
  record Hashed(GroupTable table, Column distinct) implements Domain {
    /** Returns a table to add the values to. */
    static GroupTable start(Column.Kind kind, MemoryBudget memory) {
      GroupTable table = new GroupTable(1, memory);
      table.add(List.of(Column.ofNulls(kind, 1)), 1);
      return table;
    }

    Hashed(GroupTable table) {
      this(table, table.keys().get(0));
    }

    @Override
    public int size() {
      return distinct.size();
    }

    @Override
    public int nullCode() {
      return 0;
    }

    @Override
    public Column values(int[] codes, Column.Kind kind) {
      return distinct.select(codes);
    }

    @Override
    public int[] find(Column values) {
      return table.find(List.of(values), values.size());
    }
  }
}
