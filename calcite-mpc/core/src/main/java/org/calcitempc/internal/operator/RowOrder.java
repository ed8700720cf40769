package org.calcitempc.internal.operator;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.SortKey;

/**
 * The order of a batch's rows by some keys, in which ties keep their places. It is a radix sort
 * from the most significant digit, so a later key, or the rest of a text, is read only for ties.
 */
final class RowOrder {
  /** What a row takes while it is sorted. */
  static final int BYTES_PER_ROW = 2 * Long.BYTES + 3 * Integer.BYTES;

  private static final int INSERTION_SORT_ROWS = 32;
  private static final int MOST_DIGIT_BITS = 11;
  private static final int LEAST_TASK_ROWS = 16_384;

  private final int[] rows;
  private final int[] sharedKeys;

  private RowOrder(int size) {
    rows = Selection.all(size).toArray();
    sharedKeys = new int[size];
  }

  /** Sorts the rows. The caller has made room for that. */
  static RowOrder of(Batch batch, List<SortKey> keys, Execution execution) {

    RowOrder order = new RowOrder(batch.size());
    Arrays.fill(order.sharedKeys, keys.size());
    if (!keys.isEmpty() && batch.size() > 1) {
      order.new Sorter(batch, keys, execution).sort();
    }

    return order;
  }

  /** Returns the row at each position. */
  int[] rows() {
    return rows;
  }

  /** Returns on how many leading keys the row at a position ties with the one before it. */
  int sharedKeys(int position) {
    return sharedKeys[position];
  }

  /**
   * Positions whose rows tie on everything before a word.
   *
   * @param loaded whether the words are already at these positions
   */
  private record Range(int from, int to, int part, int depth, boolean loaded) {}

  private final class Sorter {
    private final List<SortWords> parts = new ArrayList<>();
    private final int[] keyOfPart;
    private final Execution execution;
    private final long[] words = new long[rows.length];
    private final long[] spareWords = new long[rows.length];
    private final int[] spareRows = new int[rows.length];

    Sorter(Batch batch, List<SortKey> keys, Execution execution) {
      this.execution = execution;
      IntStream.Builder owners = IntStream.builder();
      for (int k = 0; k < keys.size(); k++) {
        SortKey key = keys.get(k);
        for (SortWords part :
            SortWords.of(batch.column(key.column()), key, execution.cancellation())) {
          parts.add(part);
          owners.add(k);
        }
      }
      keyOfPart = owners.build().toArray();
    }

    /** Splits large ranges in rounds, and has each small one finished by one thread. */
    void sort() {
      int large = Math.max(LEAST_TASK_ROWS, rows.length / (4 * execution.threads()));
      List<Range> round = List.of(new Range(0, rows.length, 0, 0, false));
      while (!round.isEmpty()) {
        round =
            Parallel.map(execution, round, range -> advance(range, large)).stream()
                .flatMap(Deque::stream)
                .toList();
      }
    }

    private Deque<Range> advance(Range range, int large) {
      Deque<Range> pending = new ArrayDeque<>();
      split(range, pending);
      long work = 0;
      while (range.to - range.from <= large && !pending.isEmpty()) {
        Range next = pending.pop();
        work += next.to - next.from;
        if (work > LEAST_TASK_ROWS) {
          execution.cancellation().check();
          work = 0;
        }
        split(next, pending);
      }
      return pending;
    }

    /**
     * Orders a range by the leading digit in which its words differ, and adds what is left to do.
     */
    private void split(Range range, Deque<Range> pending) {
      int from = range.from;
      int to = range.to;
      if (!range.loaded) {
        parts.get(range.part).load(rows, words, from, to, range.depth);
      }
      if (to - from <= INSERTION_SORT_ROWS) {
        insertionSort(from, to);
        addTies(range, from, to, pending);
        return;
      }
      long least = words[from];
      long most = least;
      boolean ascending = true;
      for (int i = from + 1; i < to; i++) {
        ascending &= words[i] >= most;
        least = Math.min(least, words[i]);
        most = Math.max(most, words[i]);
      }
      if (ascending) {
        addTies(range, from, to, pending);
        return;
      }
      int digitBits = Math.min(MOST_DIGIT_BITS, 31 - Integer.numberOfLeadingZeros(to - from));
      int shift = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(most - least) - digitBits);
      int start = from;
      for (int end : distribute(from, to, least, shift, (int) ((most - least) >>> shift) + 1)) {
        if (end > start && start > from) {
          sharedKeys[start] = keyOfPart[range.part];
        }
        if (end - start > INSERTION_SORT_ROWS) {
          pending.push(new Range(start, end, range.part, range.depth, true));
        } else if (end - start > 1) {
          insertionSort(start, end);
          addTies(range, start, end, pending);
        }
        start = end;
      }
    }

    /** Sorts by one digit, and returns where each of its values ends. */
    private int[] distribute(int from, int to, long least, int shift, int digits) {
      int[] ends = new int[digits];
      for (int i = from; i < to; i++) {
        ends[(int) ((words[i] - least) >>> shift)]++;
      }
      for (int digit = 0, at = from; digit < digits; digit++) {
        int count = ends[digit];
        ends[digit] = at;
        at += count;
      }
      execution.cancellation().check();
      for (int i = from; i < to; i++) {
        int at = ends[(int) ((words[i] - least) >>> shift)]++;
        spareWords[at] = words[i];
        spareRows[at] = rows[i];
      }
      System.arraycopy(spareWords, from, words, from, to - from);
      System.arraycopy(spareRows, from, rows, from, to - from);
      return ends;
    }

    private void insertionSort(int from, int to) {
      for (int i = from + 1; i < to; i++) {
        long word = words[i];
        int row = rows[i];
        int at = i;
        for (; at > from && words[at - 1] > word; at--) {
          words[at] = words[at - 1];
          rows[at] = rows[at - 1];
        }
        words[at] = word;
        rows[at] = row;
      }
    }

    /** Hands each run of equal words, among sorted ones, on to the next word. */
    private void addTies(Range range, int from, int to, Deque<Range> pending) {
      SortWords part = parts.get(range.part);
      for (int start = from, end; start < to; start = end) {
        end = start + 1;
        while (end < to && words[end] == words[start]) {
          end++;
        }
        if (start > from) {
          sharedKeys[start] = keyOfPart[range.part];
        }
        if (end - start > 1 && part.continues(words[start])) {
          pending.push(new Range(start, end, range.part, range.depth + 1, false));
        } else if (end - start > 1 && range.part + 1 < keyOfPart.length) {
          pending.push(new Range(start, end, range.part + 1, 0, false));
        }
      }
    }
  }
}
