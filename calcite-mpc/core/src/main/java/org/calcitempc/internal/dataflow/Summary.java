package org.calcitempc.internal.dataflow;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.LongColumn;
import org.calcitempc.internal.vector.TextColumn;

/**
 * The size of a stream of rows and a uniform sample of their keys, in bounded memory. Each row is
 * in the sample with the same probability, which halves whenever the sample outgrows its room.
 * Summaries of the parts of a relation merge into a summary of the whole.
 */
public final class Summary implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A sample of so few rows is kept however large they are. */
  private static final int FEWEST_ROWS = 16;

  private static final int MOST_PARTS = 32;

  private final List<Integer> columns;
  private final List<Column.Kind> kinds;
  private final long room;
  private final Random random;
  private final List<Batch> parts = new ArrayList<>();

  /** For each key column, the least and the greatest value; all longs, if one was no integer. */
  private final long[] least;

  private final long[] greatest;
  private double rate = 1;
  private long sampledRows;
  private long sampledBytes;
  private long rows;
  private long bytes;

  /**
   * Creates the summary of no rows.
   *
   * @param layouts of the one or more atoms that share the rows
   * @param room bytes for the sample
   * @param seed must differ between summaries that will be merged
   */
  public Summary(List<RowLayout> layouts, long room, long seed) {
    columns =
        layouts.stream()
            .flatMap(layout -> layout.keys().stream().map(key -> key.column()))
            .distinct()
            .toList();
    kinds = columns.stream().map(layouts.get(0).kinds()::get).toList();
    this.room = room;
    least = new long[columns.size()];
    greatest = new long[columns.size()];
    Arrays.fill(least, Long.MAX_VALUE);
    Arrays.fill(greatest, Long.MIN_VALUE);
    random = new Random(new SplittableRandom(seed).nextLong());
  }

  public long rows() {
    return rows;
  }

  /** Returns the heap that all the rows would take. */
  public long bytes() {
    return bytes;
  }

  public void add(Batch batch) {
    rows += batch.size();
    bytes += batch.bytes();
    include(thin(batch.project(columns), rate));
    for (int i = 0; i < least.length; i++) {
      widen(i, batch.column(columns.get(i)));
    }
  }

  private void widen(int position, Column column) {
    long low = least[position];
    long high = greatest[position];
    if (column instanceof IntColumn ints && ints.size() > 0) {
      int min = Integer.MAX_VALUE;
      int max = Integer.MIN_VALUE;
      for (int value : ints.values()) {
        min = Math.min(min, value);
        max = Math.max(max, value);
      }
      low = Math.min(low, min);
      high = Math.max(high, max);
    } else if (column instanceof LongColumn longs) {
      for (long value : longs.values()) {
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
    } else if (column.size() > 0) {
      low = Long.MIN_VALUE;
      high = Long.MAX_VALUE;
    }
    least[position] = low;
    greatest[position] = high;
  }

  /** Returns a number that no value of a key column is below. */
  public long least(int column) {
    return least[positionOf(column)];
  }

  /** Returns a number that no value of a key column is above. */
  public long greatest(int column) {
    return greatest[positionOf(column)];
  }

  /** Adds the rows of another summary with the same layouts, and returns this one. */
  public Summary merge(Summary other) {
    rows += other.rows;
    bytes += other.bytes;
    Arrays.setAll(least, i -> Math.min(least[i], other.least[i]));
    Arrays.setAll(greatest, i -> Math.max(greatest[i], other.greatest[i]));
    if (other.rate < rate) {
      lowerRate(other.rate);
    }
    include(thin(other.sample(), rate / other.rate));
    return this;
  }

  /** Returns the sampled rows of the key columns. */
  Batch sample() {
    return Batch.concat(kinds, parts);
  }

  /** Returns where the sample has a column of the rows. */
  int positionOf(int column) {
    return columns.indexOf(column);
  }

  private void include(Batch part) {
    keep(part);
    while (sampledBytes > room && sampledRows > FEWEST_ROWS) {
      lowerRate(rate / 2);
    }
    if (parts.size() > MOST_PARTS) {
      lowerRate(rate);
    }
  }

  private void lowerRate(double lower) {
    Batch thinned = thin(sample(), lower / rate);
    rate = lower;
    parts.clear();
    sampledRows = 0;
    sampledBytes = 0;
    keep(thinned);
  }

  private void keep(Batch part) {
    if (part.size() > 0) {
      // A few rows must not keep the texts of a whole batch alive.
      List<Column> own =
          part.columns().stream()
              .map(c -> c instanceof TextColumn text ? text.compact() : c)
              .toList();
      parts.add(new Batch(own, part.size()));
      sampledRows += part.size();
      sampledBytes += Math.max(part.bytes(), (long) Integer.BYTES * part.size());
    }
  }

  /** Keeps each row with a probability, by drawing the gaps between those that are kept. */
  private Batch thin(Batch batch, double probability) {
    if (probability == 1) {
      return batch;
    }
    double scale = 1 / Math.log1p(-probability);
    IntStream.Builder picked = IntStream.builder();
    for (double row = gap(scale); row < batch.size(); row += 1 + gap(scale)) {
      picked.add((int) row);
    }
    return batch.select(picked.build().toArray());
  }

  private double gap(double scale) {
    return Math.floor(Math.log(1 - random.nextDouble()) * scale);
  }
}
