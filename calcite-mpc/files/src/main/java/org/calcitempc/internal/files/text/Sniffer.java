package org.calcitempc.internal.files.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.calcitempc.internal.files.format.Change;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.Names;

/** Finds a text file's layout from its first rows. */
final class Sniffer {
  private static final int FIRST_HEAD_BYTES = 1 << 16;
  private static final int ENOUGH_ROWS = 20;
  private static final Pattern SEPARATOR_LINE =
      Pattern.compile("(?i)(\"?)sep=([\\p{Punct}\t&&[^\"]])\\1[,;\t ]*(\r\n?|\n)");

  /** In order of preference: commas occur inside values more often than the others do. */
  private static final byte[] SEPARATORS = {'\t', ';', '|', ','};

  private final TextInput input;
  private final Overrides overrides;
  private final Findings findings;
  private byte[] head = {};
  private int length;
  private boolean whole;
  private int start;
  private int skippedLines;

  private Sniffer(TextInput input, Overrides overrides, Findings findings) {
    this.input = input;
    this.overrides = overrides;
    this.findings = findings;
  }

  static Layout sniff(TextInput input, Overrides overrides, Findings findings) throws IOException {
    return new Sniffer(input, overrides, findings).layout();
  }

  private Layout layout() throws IOException {
    Sample sample;
    int size = FIRST_HEAD_BYTES;
    do {
      readHead(size);
      sample = sample();
      size *= 4;
    } while (!whole
        && sample.fault() == null
        && sample.rows().size() < ENOUGH_ROWS
        && length < BlockCutter.MAX_ROW_BYTES);
    if (sample.rows().isEmpty()) {
      throw sample.fault() != null
          ? sample.fault().toError(input, skippedLines + 1L, List.of())
          : new MpcException(
              input.path() + (whole ? " is empty" : " has no whole row in its first 16 MiB"));
    }
    return layout(new HeaderFinder(sample, overrides, isSpreadsheetFormat()), sample.dialect());
  }

  private Layout layout(HeaderFinder finder, Dialect dialect) {
    Sample.Row top = finder.top();
    boolean header = finder.isHeader();
    Sample.Row above = finder.rowAboveData();
    report(finder.titles(), "above the table", "skip", "0");
    report(finder.commentedRows(), "starting with # or %", "comments", "false");
    report(finder.units(), "of units", "units", "keep");
    int width = finder.width();
    List<String> names =
        IntStream.range(0, width)
            .mapToObj(i -> header && i < top.width() ? top.cells().get(i) : "")
            .toList();
    // Empty rows before the first are part of the table only below a header.
    int offset = above == null ? top.start() : above.end();
    int line = above == null ? top.line() : above.endLine();
    return new Layout(
        input,
        dialect.withComments(finder.startsWithValues(), head[start] == '%' && top.start() > start),
        header,
        Names.distinct(names),
        finder.requiredWidth(),
        offset,
        skippedLines + line + 1L,
        Layout.EmptyRows.of(overrides, finder.requiredWidth()),
        overrides.nullMarker(),
        overrides.is("empty-text", "keep"));
  }

  private void report(List<Sample.Row> skipped, String kind, String key, String value) {
    List<String> lines = skipped.stream().map(this::describe).toList();
    lines.forEach(line -> findings.note("Skipped " + line));
    if (!lines.isEmpty()) {
      findings.change(
          "left out %s %s, from %s"
              .formatted(Change.count(lines.size(), "row"), kind, lines.get(0)),
          key,
          value);
    }
  }

  private String describe(Sample.Row row) {
    String text = Text.decode(head, row.start(), row.end()).strip();
    return "line " + (skippedLines + row.line() + 1) + ": " + Text.quote(text);
  }

  private void readHead(int size) throws IOException {
    head = new byte[size + Swar.PADDING];
    try (InputStream in = input.open(0)) {
      length = in.readNBytes(head, 0, size);
    }
    whole = length < size;
    String opening = new String(head, 0, Math.min(length, 1024), StandardCharsets.ISO_8859_1);
    if (opening.startsWith("PK\u0003\u0004")
        || opening.chars().filter(c -> c < '\t').count() > 2 + opening.length() / 50) {
      throw new MpcException(input.path() + " is not text; save it as CSV, gzipped CSV or Parquet");
    }
  }

  private Sample sample() {
    Tokenizer lines = new Tokenizer(dialect(Dialect.NONE));
    lines.reset(head, 0, length, whole);
    String opening = new String(head, 0, Math.min(length, 1024), StandardCharsets.ISO_8859_1);
    Matcher declared = SEPARATOR_LINE.matcher(opening);
    Byte separator = overrides.separator();
    int skip = overrides.skip();
    if (declared.lookingAt()) {
      skip = Math.max(1, skip);
      separator = separator == null ? (byte) declared.group(2).charAt(0) : separator;
    }
    skippedLines = 0;
    while (skippedLines < skip && lines.skipLine()) {
      skippedLines++;
    }
    start = lines.position();
    return separator == null ? bestSample() : sample(separator);
  }

  private Sample bestSample() {
    Sample best = sample((byte) ',');
    double consistency = 0;
    for (byte separator : SEPARATORS) {
      Sample candidate = sample(separator);
      if (candidate.consistency() > consistency && !isInsideValues(candidate)) {
        best = candidate;
        consistency = candidate.consistency();
      }
    }
    Sample spaced = sample((byte) ' ');
    boolean rival = consistency == 0 || best.dialect().separator() == '\t';
    if (spaced.consistency() > consistency && isTable(spaced, rival, consistency > 0)) {
      return spaced;
    }
    if (consistency == 0 && best.fault() == null && best.width() > 1 && isInsideValues(best)) {
      return sample(Dialect.NONE);
    }
    return best;
  }

  /**
   * Recognises one column under a one-word header, whose values happen to hold the separator: a
   * title would be followed by a header, or at least by a gap.
   */
  private static boolean isInsideValues(Sample sample) {
    List<Sample.Row> rows = sample.plainRows();
    if (rows.size() < 2 || rows.get(0).width() > 1 || rows.get(0).hasValue()) {
      return false;
    }
    if (sample.dialect().separator() != ',') {
      return sample.consistency() < 0.5;
    }
    Sample.Row second = rows.get(1);
    boolean decimalCommas =
        rows.get(0).cells().get(0).indexOf(' ') < 0
            && !second.afterGap()
            && rows.stream().skip(1).allMatch(Sniffer::isDecimalComma);
    return decimalCommas || sample.consistency() < 0.5;
  }

  private static boolean isDecimalComma(Sample.Row row) {
    return String.join(",", row.cells()).matches("[-+\u2212]?[0-9][0-9.\\h]*(,[0-9]+)?");
  }

  /** Returns whether spaces separate columns, rather than the words of one column. */
  private boolean isTable(Sample spaced, boolean rival, boolean contested) {
    List<Sample.Row> rows = spaced.plainRows();
    int width = spaced.width();
    long numeric =
        rows.stream()
            .filter(row -> row.width() == width && !row.shapes().contains(Sample.Shape.TEXT))
            .count();
    if (2 * numeric >= rows.size()) {
      // A header of one word over numbers such as 1 200 is one column.
      return rows.get(0).width() > 1 || !isSpreadsheetFormat();
    }
    if (!rival || contested) {
      return false;
    }
    boolean regular = rows.stream().allMatch(row -> row.width() == width);
    boolean timestamps = rows.get(rows.size() - 1).cells().stream().anyMatch(Sniffer::isTimeOfDay);
    if (isSpreadsheetFormat()) {
      return regular && !timestamps && rows.get(rows.size() - 1).hasValue();
    }
    return regular || (!timestamps && spaced.consistency() >= 0.6 && rows.get(0).width() > 1);
  }

  private static boolean isTimeOfDay(String cell) {
    return cell.matches("[0-9]{1,2}:[0-9]{2}.*");
  }

  private boolean isSpreadsheetFormat() {
    return input.hasExtension("csv|tsv");
  }

  private Sample sample(byte separator) {
    return Sample.of(dialect(separator), head, start, length, whole);
  }

  private Dialect dialect(byte separator) {
    return new Dialect(
        separator,
        !overrides.is("quote", "none"),
        overrides.is("comments", "false") ? Dialect.Comments.NONE : Dialect.Comments.SPACED,
        false,
        overrides.is("text", "verbatim"));
  }
}
