package org.calcitempc.internal.files.text;

import java.util.ArrayList;
import java.util.List;
import org.calcitempc.internal.files.format.Change;

/** The first pass over a text file. It checks every row, profiles the columns and keeps no rows. */
final class Survey {
  private final Layout layout;
  private final RangeSurvey whole;
  private final List<RangeSurvey.Tally> tallies;
  private final List<Block> blocks = new ArrayList<>();
  private long skippedEmptyRows;

  /** Concludes from what all the rows held, or throws their first fault. */
  Survey(Layout layout, RangeSurvey whole, Findings findings) {
    this.layout = layout;
    this.whole = whole;
    tallies = whole.tallies();
    skippedEmptyRows = whole.skippedEmptyRows();
    long offset = layout.offset();
    long line = layout.firstLine();
    for (RangeSurvey.Tally tally : tallies) {
      if (tally.fault() != null) {
        throw layout.error(tally.fault(), line);
      }
      blocks.add(new Block(offset, tally.length(), line, tally.rows(), tally.checksum()));
      offset += tally.length();
      line += tally.lines();
    }
    RangeSurvey.Footer footer = whole.footer();
    boolean endsWithData = footer != null && !dropTotals(footer, findings);
    if (!endsWithData && !whole.hasGaps() && layout.emptyRows() == Layout.EmptyRows.KEEP_INNER) {
      dropFinalEmptyRows();
    }
    reportSkippedRows(findings);
  }

  private void reportSkippedRows(Findings findings) {
    if (skippedEmptyRows > 0) {
      String rows =
          layout.required() == 1
              ? Change.count(skippedEmptyRows, "empty line")
              : Change.count(skippedEmptyRows, "row") + " of bare separators";
      findings.note("Skipped " + rows + ", which 'empty-rows = keep' reads as NULLs");
      findings.change("left out " + rows + " that may stand for NULLs", "empty-rows", "keep");
    }
    if (whole.commentedRows() > 0) {
      String rows = Change.count(whole.commentedRows(), "row") + " starting with # or %";
      findings.note("Skipped " + rows);
      findings.change("left out " + rows, "comments", "false");
    }
  }

  private void dropFinalEmptyRows() {
    int filled = 0;
    for (int index = blocks.size() - 1; index >= 0 && filled == 0; index--) {
      filled = tallies.get(index).filledRows();
      skippedEmptyRows += blocks.get(index).rows() - filled;
      blocks.set(index, blocks.get(index).withRows(filled));
    }
  }

  /** Drops a row of totals and returns true, or takes it back as data. */
  private boolean dropTotals(RangeSurvey.Footer candidate, Findings findings) {
    int last = blocks.size() - 1;
    Block block = blocks.get(last);
    Tokenizer row = candidate.row(layout);
    if (!findings.overrides().is("totals", "keep") && isTotal(row, candidate.label())) {
      long line = block.firstLine() + row.rowLine();
      findings.note("Skipped line " + line + ": totals");
      findings.change("left out 1 row of totals, on line " + line, "totals", "keep");
      skippedEmptyRows += candidate.emptyRowsAfter();
      return true;
    }
    whole.restore(candidate);
    int restored = 1 + (whole.hasGaps() ? candidate.emptyRowsAfter() : 0);
    skippedEmptyRows += 1L + candidate.emptyRowsAfter() - restored;
    blocks.set(last, block.withRows(block.rows() + restored));
    return false;
  }

  /** A total has nothing but its label and numbers, and one of them is the sum of its column. */
  private boolean isTotal(Tokenizer row, int label) {
    boolean addsUp = false;
    for (int field = 0; field < row.count(); field++) {
      ColumnProfile profile = profiles().get(field);
      if (field == label || layout.isNull(row, field)) {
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
    return whole.profiles();
  }
}
