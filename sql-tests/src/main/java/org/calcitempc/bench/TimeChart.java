package org.calcitempc.bench;

import com.google.common.xml.XmlEscapers;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Draws timings as an SVG dot plot on a logarithmic axis, a row for each query. */
final class TimeChart {
  private static final Map<Contender, String> COLOURS =
      Map.of(
          Contender.MPC, "#0072b2",
          Contender.DUCKDB, "#e69f00",
          Contender.KUZU, "#cc79a7",
          Contender.OFF, "#777777");
  private static final int LEFT = 290;
  private static final int TOP = 56;
  private static final int ROW = 19;
  private static final int DECADE = 110;
  private static final double LEAST_MILLIS = 0.3;

  private final StringBuilder svg = new StringBuilder();

  private TimeChart() {}

  static String draw(List<Scoreboard.Row> rows) {
    TimeChart chart = new TimeChart();
    int bottom = TOP + ROW * rows.size();
    chart.add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='860' height='%d' font-family='sans-serif'"
            + " font-size='12'><rect width='100%%' height='100%%' fill='white'/>",
        bottom + 30);
    for (int millis = 1; millis <= 10_000; millis *= 10) {
      chart.add("<path d='M%.1f %dV%d' stroke='#ddd'/>", x(millis), TOP - 12, bottom - 6);
      chart.add(
          "<text x='%.1f' y='%d' text-anchor='middle'>%,d ms</text>",
          x(millis), bottom + 12, millis);
    }
    int legend = LEFT;
    for (Contender engine : Contender.values()) {
      if (COLOURS.containsKey(engine)) {
        chart.dot(engine, legend, 20, true);
        String name = engine == Contender.OFF ? "stock Calcite" : Scoreboard.nameOf(engine);
        chart.add("<text x='%d' y='24'>%s</text>", legend + 10, name);
        legend += 100;
      }
    }
    chart.add("<text x='%d' y='24'>hollow: no answer</text>", legend + 20);
    for (int i = 0; i < rows.size(); i++) {
      Scoreboard.Row row = rows.get(i);
      int y = TOP + ROW * i;
      String label = XmlEscapers.xmlContentEscaper().escape(row.data() + ": " + row.query());
      chart.add("<text x='%d' y='%d' text-anchor='end'>%s</text>", LEFT - 12, y + 4, label);
      chart.add("<path d='M%d %dH840' stroke='#f0f0f0'/>", LEFT, y);
      row.timings().forEach((engine, t) -> chart.dot(engine, x(t.millis()), y, t.answer() != null));
    }
    return chart.svg + "</svg>\n";
  }

  private static double x(double millis) {
    return LEFT + DECADE * Math.log10(Math.max(1, millis / LEAST_MILLIS));
  }

  private void dot(Contender engine, double x, int y, boolean filled) {
    String colour = COLOURS.get(engine);
    if (colour != null) {
      add(
          "<circle cx='%.1f' cy='%d' r='4.5' stroke='%s' fill='%s'/>",
          x, y, colour, filled ? colour : "none");
    }
  }

  private void add(String format, Object... arguments) {
    svg.append(String.format(Locale.ROOT, format, arguments)).append('\n');
  }
}
