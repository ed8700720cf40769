package org.calcitempc.internal.files.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.calcitempc.internal.files.format.Change;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.files.format.LoadProgress;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.jspecify.annotations.Nullable;

/** The first pass over a text file. It checks every row, profiles the columns and keeps no rows. */
final class Survey {
  private static final Pattern TOTAL = Pattern.compile("(?i)((grand )?totals?|sum|summe|gesamt):?");

  private final Layout layout;
  private final Set<Integer> numericColumns;
  private final List<ColumnProfile> profiles;
  private final Map<Integer, Tally> tallies = new TreeMap<>();
  private final List<Block> blocks = new ArrayList<>();
  private final LongAdder skippedEmptyRows = new LongAdder();
  private final LongAdder commentedRows = new LongAdder();
  private @Nullable Footer footer;

  /** Whether some row has both a value and a NULL, which makes a row of NULLs believable. */
  private volatile boolean hasGaps;

  /**
   * What one piece of the file held.
   *
   * @param filledRows its rows up to the last that is not all empty
   */
  private record Tally(
      int length, int lines, int rows, int filledRows, int checksum, @Nullable RowFault fault) {}

  /** The last row, if it is labelled as a total; kept out of the profiles until it is judged. */
  private record Footer(int block, Tokenizer row, int label, int emptyRowsAfter) {}

  /**
   * Prepares a survey.
   *
   * @param numericColumns those declared to be numbers, in which leading zeros mean nothing
   */
  Survey(Layout layout, Set<Integer> numericColumns) {
    this.layout = layout;
    this.numericColumns = numericColumns;
    this.profiles = newProfiles();
  }

  private List<ColumnProfile> newProfiles() {
    ColumnProfile.Scanners scanners = new ColumnProfile.Scanners();
    return IntStream.range(0, layout.names().size())
        .mapToObj(column -> new ColumnProfile(scanners, numericColumns.contains(column)))
        .toList();
  }

  void run(Execution execution, int blockBytes, boolean skipTotals, Findings findings)
      throws IOException {
    Path file = Path.of(layout.input().path());
    long size = Files.size(file);
    try (LoadProgress progress = new LoadProgress(file, size);
        InputStream in = layout.input().open(layout.offset(), progress::advance)) {
      BlockCutter cutter = new BlockCutter(in, layout.dialect(), blockBytes);
      int workers = (int) Math.min(execution.threads(), 1 + size / blockBytes);
      Parallel.forEach(execution, workers, worker -> work(cutter, execution.cancellation()));
    }
    long offset = layout.offset();
    long line = layout.firstLine();
    for (Tally tally : tallies.values()) {
      if (tally.fault() != null) {
        throw layout.error(tally.fault(), line);
      }
      blocks.add(new Block(offset, tally.length(), line, tally.rows(), tally.checksum()));
      offset += tally.length();
      line += tally.lines();
    }
    boolean endsWithData = footer != null && !dropTotals(footer, skipTotals, findings);
    if (!endsWithData && !hasGaps && layout.emptyRows() == Layout.EmptyRows.KEEP_INNER) {
      dropFinalEmptyRows();
    }
    reportSkippedRows(findings);
  }

  private void reportSkippedRows(Findings findings) {
    long empty = skippedEmptyRows.sum();
    if (empty > 0) {
      String rows =
          layout.required() == 1
              ? Change.count(empty, "empty line")
              : Change.count(empty, "row") + " of bare separators";
      findings.note("Skipped " + rows + ", which 'empty-rows = keep' reads as NULLs");
      findings.change("left out " + rows + " that may stand for NULLs", "empty-rows", "keep");
    }
    if (commentedRows.sum() > 0) {
      String rows = Change.count(commentedRows.sum(), "row") + " starting with # or %";
      findings.note("Skipped " + rows);
      findings.change("left out " + rows, "comments", "false");
    }
  }

  private void dropFinalEmptyRows() {
    int filled = 0;
    for (int index = blocks.size() - 1; index >= 0 && filled == 0; index--) {
      filled = Objects.requireNonNull(tallies.get(index)).filledRows();
      skippedEmptyRows.add(blocks.get(index).rows() - filled);
      blocks.set(index, blocks.get(index).withRows(filled));
    }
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
    merge(own);
  }

  private synchronized void merge(List<ColumnProfile> own) {
    for (int column = 0; column < own.size(); column++) {
      profiles.get(column).merge(own.get(column));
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
      int footerStart = piece.last() ? findFooter(piece) : -1;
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
      return new Tally(piece.length(), row.lines(), rows, filledRows, checksum, piece.fault());
    } catch (RowFault fault) {
      return new Tally(0, 0, 0, 0, checksum, fault);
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
    row.reset(piece.bytes(), 0, piece.length(), true);
    boolean more = layout.nextRow(row);
    while (more && row.rowStart() < lastStart) {
      more = layout.nextRow(row);
    }
    for (int field = 0; field < row.count(); field++) {
      if (TOTAL.matcher(row.text(field)).matches()) {
        footer = new Footer(piece.index(), row, field, emptyRowsAfter);
        return lastStart;
      }
    }
    return -1;
  }

  /** Drops a row of totals and returns true, or takes it back as data. */
  private boolean dropTotals(Footer candidate, boolean skipTotals, Findings findings) {
    Block block = blocks.get(candidate.block());
    if (skipTotals && isTotal(candidate)) {
      long line = block.firstLine() + candidate.row().rowLine();
      findings.note("Skipped line " + line + ": totals");
      findings.change("left out 1 row of totals, on line " + line, "totals", "keep");
      skippedEmptyRows.add(candidate.emptyRowsAfter());
      return true;
    }
    List<ColumnProfile> own = newProfiles();
    own.forEach(profile -> profile.startBlock(candidate.block(), false));
    add(candidate.row(), own.toArray(ColumnProfile[]::new));
    merge(own);
    int restored = 1 + (hasGaps ? candidate.emptyRowsAfter() : 0);
    skippedEmptyRows.add(1L + candidate.emptyRowsAfter() - restored);
    blocks.set(candidate.block(), block.withRows(block.rows() + restored));
    return false;
  }

  /** A total has nothing but its label and numbers, and one of them is the sum of its column. */
  private boolean isTotal(Footer candidate) {
    Tokenizer row = candidate.row();
    boolean addsUp = false;
    for (int field = 0; field < row.count(); field++) {
      ColumnProfile profile = profiles.get(field);
      if (field == candidate.label() || layout.isNull(row, field)) {
        continue;
      }
      if (!profile.isAll(ColumnProfile.Trait.NUMBER)) {
        return false;
      }
      for (char mark : new char[] {'.', ','}) {
        NumberScanner number = new NumberScanner(mark);
        addsUp |=
            number.scan(row.bytes(), row.start(field), row.end(field))
                && number.approximate() != 0
                && profile.numbers(mark).addsUpTo(number.approximate());
      }
    }
    return addsUp && blocks.stream().mapToLong(Block::rows).sum() >= 2;
  }

  List<Block> blocks() {
    return blocks;
  }

  List<ColumnProfile> profiles() {
    return profiles;
  }
}
