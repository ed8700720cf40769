package org.calcitempc.internal.cli.output;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import org.jline.utils.WCWidth;

/** Aligned columns for a terminal. A value too wide for its column is never cut. */
public final class TextTable {
  private static final int MAX_PADDED_WIDTH = 80;

  private final List<String> header;
  private final List<List<String>> rows;
  private final IntPredicate alignRight;
  private final int[] widths;

  public TextTable(List<String> header, List<List<String>> rows, IntPredicate alignRight) {
    this.header = header;
    this.rows = rows;
    this.alignRight = alignRight;
    this.widths = header.stream().mapToInt(label -> width(printable(label))).toArray();
    for (List<String> row : rows) {
      Arrays.setAll(
          widths,
          i -> Math.max(widths[i], Math.min(MAX_PADDED_WIDTH, width(printable(row.get(i))))));
    }
  }

  /** Spells out control characters, so that data cannot break a line or drive the terminal. */
  public static String printable(String text) {
    StringBuilder shown = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '\n' -> shown.append("\\n");
        case '\r' -> shown.append("\\r");
        case '\t' -> shown.append("\\t");
        default -> shown.append(Character.isISOControl(c) ? "\\x%02x".formatted((int) c) : c);
      }
    }
    return shown.toString();
  }

  /** Returns one row, with its line end. */
  String line(List<String> cells) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      String cell = printable(cells.get(i));
      String padding = " ".repeat(Math.max(0, widths[i] - width(cell)));
      line.append(i == 0 ? "" : "  ").append(alignRight.test(i) ? padding + cell : cell + padding);
    }
    return line.toString().stripTrailing() + "\n";
  }

  @Override
  public String toString() {
    return line(header)
        + line(Arrays.stream(widths).mapToObj("-"::repeat).toList())
        + rows.stream().map(this::line).collect(Collectors.joining());
  }

  private static int width(String text) {
    return text.codePoints().map(c -> c < 0x300 ? 1 : Math.max(0, WCWidth.wcwidth(c))).sum();
  }
}
