package org.calcitempc.internal.files.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.jspecify.annotations.Nullable;

/** The first pass over some whole rows of a text file. What it finds can go to another process. */
final class RangeSurvey implements Serializable {

  private static final long serialVersionUID = 1L;
  private static final Pattern TOTAL = Pattern.compile("(?i)((grand )?totals?|sum|summe|gesamt):?");

  private final Layout layout;
  private final Set<Integer> numericColumns;
  private final boolean endsFile;
  private final List<ColumnProfile> profiles;
  private final SortedMap<Integer, Tally> tallies = new TreeMap<>();
  private final LongAdder skippedEmptyRows = new LongAdder();
  private final LongAdder commentedRows = new LongAdder();
  private @Nullable Footer footer;

  /** Whether some row has both a value and a NULL, which makes a row of NULLs believable. */
  private volatile boolean hasGaps;

  /**
   * What one piece of the range held.
   *
   * @param filledRows its rows up to the last that is not all empty
   * @param cutOff whether the fault may be due to the range ending within a row
   */
  record Tally(
      int length,
      int lines,
      int rows,
      int filledRows,
      int checksum,
      @Nullable RowFault fault,
      boolean cutOff)
      implements Serializable {}

  /**
   * The last row, if it is labelled as a total; kept out of the profiles until it is judged.
   *
   * @param piece the file's last
   * @param start where the row starts in it
   */
  record Footer(BlockCutter.Piece piece, int start, int label, int emptyRowsAfter)
      implements Serializable {
    Tokenizer row(Layout layout) {
      return rowAt(layout, piece, start);
    }
  }

  /**
   * Prepares a survey.
   *
   * @param numericColumns those declared to be numbers, in which leading zeros mean nothing
   */
  RangeSurvey(Layout layout, Set<Integer> numericColumns, boolean endsFile) {
    this.layout = layout;
    this.numericColumns = Set.copyOf(numericColumns);
    this.endsFile = endsFile;
    this.profiles = newProfiles();
  }

  private List<ColumnProfile> newProfiles() {
    ColumnProfile.Scanners scanners = new ColumnProfile.Scanners();
    return IntStream.range(0, layout.names().size())
        .mapToObj(column -> new ColumnProfile(scanners, numericColumns.contains(column)))
        .toList();
  }

  /** Reads a stream that starts with a row, up to its end or its first fault. */
  void read(InputStream in, int blockBytes, Execution execution) {
    BlockCutter cutter = new BlockCutter(in, layout.dialect(), blockBytes);
    Parallel.forEach(
        execution, execution.threads(), worker -> work(cutter, execution.cancellation()));
  }

  /** Adds the range that follows this one. */
  void append(RangeSurvey next) {
    // A long row can leave a range empty, which must not become the last block.
    if (!tallies.isEmpty() && next.broken().isEmpty() && next.tallies().get(0).length() == 0) {
      return;
    }
    int first = tallies.size();
    next.tallies.forEach((index, tally) -> tallies.put(first + index, tally));
    merge(next.profiles, first);
    skippedEmptyRows.add(next.skippedEmptyRows());
    commentedRows.add(next.commentedRows());
    hasGaps |= next.hasGaps;
    footer = next.footer;
  }

  /** Adds the row of the footer to the profiles after all. */
  void restore(Footer last) {
    List<ColumnProfile> own = newProfiles();
    own.forEach(profile -> profile.startBlock(tallies.lastKey(), false));
    add(last.row(layout), own.toArray(ColumnProfile[]::new));
    merge(own, 0);
  }

  private void work(BlockCutter cutter, Cancellation cancellation) {
    List<ColumnProfile> own = newProfiles();
    try {
      BlockCutter.Piece piece = cutter.next(new byte[0]);
      for (; piece != null; piece = cutter.next(piece.bytes())) {
        cancellation.check();
        Tally tally = tally(piece, own.toArray(ColumnProfile[]::new));
        synchronized (this) {
          tallies.put(piece.index(), tally);
        }
        if (tally.fault() != null) {
          break;
        }
      }
    } catch (IOException e) {
      throw FileErrors.unreadable(layout.input().path(), e);
    } finally {
      cutter.stop();
    }
    merge(own, 0);
  }

  private synchronized void merge(List<ColumnProfile> own, int firstBlock) {
    for (int column = 0; column < own.size(); column++) {
      profiles.get(column).merge(own.get(column), firstBlock);
    }
  }

  private Tally tally(BlockCutter.Piece piece, ColumnProfile[] own) {
    boolean ascii = Swar.isAscii(piece.bytes(), 0, piece.length());
    for (ColumnProfile profile : own) {
      profile.startBlock(piece.index(), ascii);
    }
    int checksum = Block.checksum(piece.bytes(), piece.length());
    Tokenizer row = new Tokenizer(layout.dialect());
    try {
      int footerStart = piece.last() && endsFile ? findFooter(piece) : -1;
      row.reset(piece.bytes(), 0, piece.length(), true);
      int rows = 0;
      int filledRows = 0;
      Runnable countSkipped = skippedEmptyRows::increment;
      row.onComment(fields -> commentedRows.add(layout.fits(fields) ? 1 : 0));
      while (layout.nextRow(row, countSkipped)) {
        if (footerStart < 0 || row.rowStart() < footerStart) {
          add(row, own);
          rows++;
          filledRows = row.isAllEmpty() ? filledRows : rows;
        }
      }
      return new Tally(
          piece.length(), row.lines(), rows, filledRows, checksum, piece.fault(), false);
    } catch (RowFault fault) {
      return new Tally(0, 0, 0, 0, checksum, fault, piece.last() && !endsFile);
    }
  }

  private void add(Tokenizer row, ColumnProfile[] own) {
    for (int field = 0; field < row.count(); field++) {
      if (!layout.isNull(row, field)) {
        own[field].add(row, field);
      } else {
        own[field].addNull(row, field);
        // A file that writes NULL as \N does not write it as nothing.
        if (!hasGaps
            && field < layout.required()
            && !row.isDumpedNull(field)
            && !row.isAllEmpty()) {
          hasGaps = true;
        }
      }
    }
  }

  /** Returns where the last row starts if it is labelled as a total, or -1. */
  private int findFooter(BlockCutter.Piece piece) {
    Tokenizer row = new Tokenizer(layout.dialect());
    row.reset(piece.bytes(), 0, piece.length(), true);
    int lastStart = -1;
    int emptyRowsAfter = 0;
    while (layout.nextRow(row)) {
      boolean passedOver = layout.emptyRows() == Layout.EmptyRows.KEEP_INNER && row.isAllEmpty();
      lastStart = passedOver ? lastStart : row.rowStart();
      emptyRowsAfter = passedOver ? emptyRowsAfter + 1 : 0;
    }
    if (lastStart < 0 || !layout.header()) {
      return -1;
    }
    Tokenizer last = rowAt(layout, piece, lastStart);
    for (int field = 0; field < last.count(); field++) {
      if (TOTAL.matcher(last.text(field)).matches()) {
        footer = new Footer(piece, lastStart, field, emptyRowsAfter);
        return lastStart;
      }
    }
    return -1;
  }

  private static Tokenizer rowAt(Layout layout, BlockCutter.Piece piece, int start) {
    Tokenizer row = new Tokenizer(layout.dialect());
    row.reset(piece.bytes(), 0, piece.length(), true);
    boolean more = layout.nextRow(row);
    while (more && row.rowStart() < start) {
      more = layout.nextRow(row);
    }
    return row;
  }

  /** Returns the first piece that has a fault, if one has. */
  Optional<Tally> broken() {
    return tallies.values().stream().filter(tally -> tally.fault() != null).findFirst();
  }

  List<Tally> tallies() {
    return List.copyOf(tallies.values());
  }

  List<ColumnProfile> profiles() {
    return profiles;
  }

  @Nullable Footer footer() {
    return footer;
  }

  boolean hasGaps() {
    return hasGaps;
  }

  long skippedEmptyRows() {
    return skippedEmptyRows.sum();
  }

  long commentedRows() {
    return commentedRows.sum();
  }
}
