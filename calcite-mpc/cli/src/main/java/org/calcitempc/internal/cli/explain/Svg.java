package org.calcitempc.internal.cli.explain;

import com.google.common.html.HtmlEscapers;
import java.util.Locale;

/** A drawing. Text is escaped on the way in, and the page's style sheet says how classes look. */
final class Svg {
  static final int WIDTH = 900;

  private final StringBuilder body = new StringBuilder();
  private final double width;
  private final double height;

  Svg(double width, double height) {
    this.width = width;
    this.height = height;
  }

  void line(String style, double x1, double y1, double x2, double y2) {
    add("<line class='%s' x1='%.1f' y1='%.1f' x2='%.1f' y2='%.1f'/>", style, x1, y1, x2, y2);
  }

  void box(String style, double x, double y, double across, double down, String tooltip) {
    add(
        "<rect class='%s' x='%.1f' y='%.1f' width='%.1f' height='%.1f'><title>%s</title></rect>",
        style, x, y, across, down, escape(tooltip));
  }

  void text(String style, double x, double y, String text) {
    add("<text class='%s' x='%.1f' y='%.1f'>%s</text>", style, x, y, escape(text));
  }

  String markup(String description) {
    return String.format(
        Locale.ROOT,
        "<svg viewBox='0 0 %.0f %.0f' width='%.0f' role='img' aria-label='%s'>\n%s</svg>",
        width,
        height,
        width,
        escape(description),
        body);
  }

  static String escape(String text) {
    return HtmlEscapers.htmlEscaper().escape(text);
  }

  private void add(String element, Object... values) {
    body.append(String.format(Locale.ROOT, element, values)).append('\n');
  }
}
