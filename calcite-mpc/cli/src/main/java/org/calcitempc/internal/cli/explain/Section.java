package org.calcitempc.internal.cli.explain;

import com.google.common.base.Splitter;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.calcitempc.internal.cli.output.TextTable;

/** A titled part of an explanation. The terminal and the web page show the same sections. */
public record Section(String title, List<Block> blocks) {
  private static final int LINE_WIDTH = 96;

  public static Section of(String title, Block... blocks) {
    return new Section(title, List.of(blocks));
  }

  /** Lays sections out for a terminal. */
  public static String text(List<Section> sections) {
    return sections.stream().map(Section::text).collect(Collectors.joining("\n"));
  }

  private String text() {
    return TextTable.printable(title)
        + "\n"
        + blocks.stream()
            .map(Block::text)
            .filter(text -> !text.isEmpty())
            .collect(Collectors.joining("\n"))
            .replaceAll("(?md)^(?=.)", "  ");
  }

  /** A piece of a section. Its strings are plain text, which each layout must escape. */
  public sealed interface Block {
    String text();
  }

  /** Running text. */
  public record Paragraph(String words) implements Block {
    @Override
    public String text() {
      StringBuilder text = new StringBuilder();
      int lineStart = 0;
      for (String word : Splitter.on(' ').split(TextTable.printable(words))) {
        if (text.length() > lineStart && text.length() - lineStart + word.length() >= LINE_WIDTH) {
          lineStart = text.append('\n').length();
        }
        text.append(text.length() > lineStart ? " " : "").append(word);
      }
      return text + "\n";
    }
  }

  /** Text whose lines are kept, such as SQL. */
  public record Code(String source) implements Block {
    @Override
    public String text() {
      return source
          .replace('\t', ' ')
          .lines()
          .map(TextTable::printable)
          .collect(Collectors.joining("\n", "", "\n"));
    }
  }

  /** Rows under a header. */
  public record Table(List<String> header, List<List<String>> rows) implements Block {
    boolean isNumeric(int column) {
      return rows.stream().allMatch(row -> row.get(column).matches("[\\d,./e+-]*"));
    }

    @Override
    public String text() {
      List<Boolean> numeric = IntStream.range(0, header.size()).mapToObj(this::isNumeric).toList();
      return new TextTable(header, rows, numeric::get).toString();
    }
  }

  /** A picture with a caption. Only the web page shows it, and only then is it drawn. */
  record Figure(Supplier<Svg> drawing, String caption) implements Block {
    @Override
    public String text() {
      return "";
    }
  }
}
