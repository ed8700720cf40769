package org.calcitempc.internal.files.text;

import static java.util.Objects.requireNonNull;

import com.google.common.io.ByteStreams;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;

/**
 * The first pass over a text file, in ranges, by the processes of a cluster.
 *
 * <p>Only reading from the start tells whether a line break is inside quotes, so the tasks on both
 * sides of a cut make the same guess at where a row starts. If a range starts with a row and has no
 * fault, it ends with one, which proves the next guess. A fault at its very end may be that of the
 * guess, so such a range is read again together with the next.
 *
 * @param size of the file, which each task must find too
 */
record ClusterSurvey(Layout layout, Set<Integer> numericColumns, long size, int blockBytes)
    implements Serializable {
  /** A shorter range is read in about the time that it takes to send a task. */
  static final int LEAST_RANGE_BLOCKS = 4;

  private static final int RANGES_PER_SLOT = 2;
  private static final long END = Long.MAX_VALUE;

  /** The rows that start between two cuts. */
  private record Range(long from, long to) implements Serializable {}

  ClusterSurvey {
    numericColumns = Set.copyOf(numericColumns);
  }

  /** Returns what the rows held, up to their first fault. */
  RangeSurvey read(Cluster cluster) {
    Map<Range, RangeSurvey> found = new HashMap<>();
    List<Range> ranges = ranges(cluster);
    for (List<Range> unread = ranges; !unread.isEmpty(); ) {
      List<Cluster.RemoteTask<RangeSurvey>> tasks = unread.stream().map(this::task).toList();
      Iterator<RangeSurvey> results = cluster.run(tasks, RangeSurvey.class).iterator();
      unread.forEach(range -> found.put(range, results.next()));
      ranges = mend(ranges, found);
      unread = ranges.stream().filter(range -> !found.containsKey(range)).toList();
    }
    RangeSurvey whole = new RangeSurvey(layout, numericColumns, true);
    ranges.forEach(range -> whole.append(requireNonNull(found.get(range))));
    return whole;
  }

  private List<Range> ranges(Cluster cluster) {
    long length = layout.input().isSeekable() ? textBytes() - layout.offset() : 0;
    long most = length / LEAST_RANGE_BLOCKS / blockBytes;
    int count = (int) Math.max(1, Math.min(most, (long) RANGES_PER_SLOT * cluster.slots()));
    long step = length / count;
    LongUnaryOperator cut = i -> i == count ? END : layout.offset() + i * step;
    return LongStream.range(0, count)
        .mapToObj(i -> new Range(cut.applyAsLong(i), cut.applyAsLong(i + 1)))
        .toList();
  }

  /** Joins each range that may have been cut off with the next, and ends at a sure fault. */
  private static List<Range> mend(List<Range> ranges, Map<Range, RangeSurvey> found) {
    List<Range> mended = new ArrayList<>();
    boolean proved = true;
    for (Iterator<Range> rest = ranges.iterator(); rest.hasNext(); ) {
      Range range = rest.next();
      RangeSurvey.Tally broken = requireNonNull(found.get(range)).broken().orElse(null);
      boolean cutOff = broken != null && broken.cutOff();
      mended.add(cutOff ? new Range(range.from(), rest.next().to()) : range);
      if (broken != null && !cutOff && proved) {
        break;
      }
      proved &= broken == null;
    }
    return mended;
  }

  private Cluster.RemoteTask<RangeSurvey> task(Range range) {
    return cancellation -> {
      try {
        return read(range, cancellation);
      } catch (IOException e) {
        throw FileErrors.unreadable(layout.input().path(), e);
      }
    };
  }

  private RangeSurvey read(Range range, Cancellation cancellation) throws IOException {
    if (Files.size(Path.of(layout.input().path())) != size) {
      throw FileErrors.changed(layout.input().path());
    }
    long start = range.from() == layout.offset() ? range.from() : guessRowStart(range.from());
    long end = range.to() == END ? END : guessRowStart(range.to());
    boolean endsFile = end == END || end == textBytes();
    RangeSurvey survey = new RangeSurvey(layout, numericColumns, endsFile);
    try (InputStream in = layout.input().open(start)) {
      survey.read(
          ByteStreams.limit(in, end - start),
          blockBytes,
          Execution.inline().withCancellation(cancellation));
    }
    return survey;
  }

  /**
   * Returns the start of a line, at or after a cut. It reads rows from a little before the cut, and
   * after a fault goes on from the next line, so that it has most likely fallen into step by then.
   */
  private long guessRowStart(long cut) throws IOException {
    byte[] window = new byte[2 * blockBytes + Swar.PADDING];
    int length;
    try (InputStream in = layout.input().open(cut - blockBytes)) {
      length = in.readNBytes(window, 0, 2 * blockBytes);
    }
    Tokenizer row = new Tokenizer(layout.dialect());
    row.reset(window, 0, length, false);
    while (row.skipLine()) {
      try {
        while (layout.nextRow(row)) {
          if (row.position() >= blockBytes) {
            return cut - blockBytes + row.position();
          }
        }
        break;
      } catch (RowFault fault) {
        row.reset(window, row.rowStart(), length, false);
      }
    }
    return nextLineStart(cut);
  }

  private long nextLineStart(long from) throws IOException {
    try (InputStream in = new BufferedInputStream(layout.input().open(from))) {
      long at = from;
      for (int next = in.read(); next >= 0; next = in.read()) {
        at++;
        if (next == '\n' || next == '\r') {
          return next == '\r' && in.read() == '\n' ? at + 1 : at;
        }
      }
      return at;
    }
  }

  /** Returns the length of a text that is stored as it is. */
  private long textBytes() {
    return size - layout.input().markBytes();
  }
}
