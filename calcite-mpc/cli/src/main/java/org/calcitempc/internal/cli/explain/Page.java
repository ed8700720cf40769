package org.calcitempc.internal.cli.explain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.calcitempc.internal.cli.explain.Svg.escape;

import com.google.common.io.Resources;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Lays sections out as one web page, which has no script and fetches nothing. */
public final class Page {
  private Page() {}

  public static String of(List<Section> sections) throws IOException {
    StringBuilder body = new StringBuilder();
    for (Section section : sections) {
      body.append("<section>\n").append(element("h2", section.title()));
      section.blocks().forEach(block -> body.append(markup(block)));
      body.append("</section>\n");
    }
    return Resources.toString(Resources.getResource(Page.class, "page.html"), UTF_8)
        .replace("<!-- sections -->", body);
  }

  private static String markup(Section.Block block) {
    if (block instanceof Section.Paragraph paragraph) {
      return element("p", paragraph.words());
    } else if (block instanceof Section.Code code) {
      return element("pre", code.source());
    } else if (block instanceof Section.Figure figure) {
      return "<figure>%s%s</figure>\n"
          .formatted(
              figure.drawing().get().markup(figure.caption()),
              element("figcaption", figure.caption()));
    }
    Section.Table table = (Section.Table) block;
    return table.rows().stream()
        .map(cells -> row(table, "td", cells))
        .collect(
            Collectors.joining("", "<table>\n" + row(table, "th", table.header()), "</table>\n"));
  }

  private static String row(Section.Table table, String tag, List<String> cells) {
    return IntStream.range(0, cells.size())
        .mapToObj(
            i ->
                "<%s%s>%s</%1$s>"
                    .formatted(
                        tag, table.isNumeric(i) ? " class='number'" : "", escape(cells.get(i))))
        .collect(Collectors.joining("", "<tr>", "</tr>\n"));
  }

  private static String element(String tag, String text) {
    return "<" + tag + ">" + escape(text) + "</" + tag + ">\n";
  }
}
