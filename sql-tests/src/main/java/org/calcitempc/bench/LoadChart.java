package org.calcitempc.bench;

import com.google.common.xml.XmlEscapers;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.math3.fraction.BigFraction;
import org.calcitempc.Strategy;
import org.calcitempc.bench.LoadCurves.Curves;
import org.calcitempc.internal.bounds.Numbers;

/** Draws load against servers as an SVG on logarithmic axes, a panel for each query. */
final class LoadChart {
  private static final Map<Strategy, String> COLOURS =
      Map.of(
          Strategy.HYPERCUBE, "#777777",
          Strategy.ONE_ROUND, "#e69f00",
          Strategy.MULTI_ROUND, "#0072b2");
  private static final int COLUMNS = 5;
  private static final int LEFT = 62;
  private static final int TOP = 84;
  private static final int WIDTH = 150;
  private static final int HEIGHT = 200;
  private static final int GAP_X = 22;
  private static final int GAP_Y = 66;

  /** The vertical axis runs from m/1000 to 10 m. */
  private static final int LOWEST_POWER = -3;

  private static final int DECADES = 4;

  private final StringBuilder svg = new StringBuilder();
  private final int size;

  private LoadChart(int size) {
    this.size = size;
  }

  static String draw(List<Curves> queries, int size) {
    LoadChart chart = new LoadChart(size);
    int rows = (queries.size() + COLUMNS - 1) / COLUMNS;
    chart.add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif'"
            + " font-size='11'><rect width='100%%' height='100%%' fill='white'/>",
        LEFT + COLUMNS * (WIDTH + GAP_X), TOP + rows * (HEIGHT + GAP_Y) - 22);
    chart.legend();
    for (int i = 0; i < queries.size(); i++) {
      chart.add(
          "<g transform='translate(%d %d)'>",
          LEFT + i % COLUMNS * (WIDTH + GAP_X), TOP + i / COLUMNS * (HEIGHT + GAP_Y));
      chart.axes(i % COLUMNS == 0);
      chart.panel(queries.get(i));
      chart.add("</g>");
    }
    return chart.svg + "</svg>\n";
  }

  private void legend() {
    add(
        "<text x='%d' y='20' font-size='13'>The most tuples that one server receives in a round,"
            + " on hard inputs of l relations with m = %,d tuples each</text>",
        LEFT, size);
    int x = LEFT;
    for (Strategy strategy : LoadCurves.STRATEGIES) {
      marker(strategy, x + 5, 40);
      add("<text x='%d' y='44'>%s</text>", x + 16, strategy);
      x += 110;
    }
    for (Strategy strategy : List.of(Strategy.ONE_ROUND, Strategy.MULTI_ROUND)) {
      add("<path d='M%d 40h26' stroke='%s' stroke-dasharray='5 3'/>", x, colour(strategy));
      add(
          "<text x='%d' y='44'>predicted slope, l·m/p^(1/%s*)</text>",
          x + 32, strategy == Strategy.ONE_ROUND ? "ψ" : "ρ");
      x += 230;
    }
  }

  private void axes(boolean labelled) {
    List<String> labels = List.of("m/1000", "m/100", "m/10", "m", "10 m");
    for (int decade = 0; decade <= DECADES; decade++) {
      double y = y(size * Math.pow(10, LOWEST_POWER + decade));
      add("<path d='M0 %.1fH%d' stroke='#e4e4e4'/>", y, WIDTH);
      if (labelled) {
        add("<text x='-10' y='%.1f' text-anchor='end'>%s</text>", y + 4, labels.get(decade));
      }
    }
    for (int servers : LoadCurves.SERVERS) {
      add(
          "<text x='%.1f' y='%d' text-anchor='middle' font-size='9'>%d</text>",
          x(servers), HEIGHT + 16, servers);
    }
    add("<text x='%d' y='%d' text-anchor='middle'>servers, p</text>", WIDTH / 2, HEIGHT + 31);
  }

  private void panel(Curves curves) {
    Numbers numbers = curves.numbers();
    add(
        "<text y='-8'><tspan font-weight='bold'>%s</tspan> ψ* = %s, ρ* = %s</text>",
        XmlEscapers.xmlContentEscaper().escape(curves.name()),
        Numbers.format(numbers.psi()),
        Numbers.format(numbers.rho()));
    slope(curves.atoms(), numbers.psi(), Strategy.ONE_ROUND);
    slope(curves.atoms(), numbers.rho(), Strategy.MULTI_ROUND);
    curves
        .loads()
        .forEach(
            (strategy, loads) -> {
              for (int i = 0; i < loads.size(); i++) {
                marker(strategy, x(LoadCurves.SERVERS.get(i)), y(loads.get(i)));
              }
            });
  }

  private void slope(int atoms, BigFraction number, Strategy strategy) {
    int first = LoadCurves.SERVERS.get(0);
    int last = LoadCurves.SERVERS.get(LoadCurves.SERVERS.size() - 1);
    double exponent = 1 / number.doubleValue();
    add(
        "<path d='M%.1f %.1fL%.1f %.1f' stroke='%s' stroke-dasharray='5 3'/>",
        x(first),
        y((double) atoms * size / Math.pow(first, exponent)),
        x(last),
        y((double) atoms * size / Math.pow(last, exponent)),
        colour(strategy));
  }

  /** Markers differ in shape and size, so that equal loads all stay visible. */
  private void marker(Strategy strategy, double x, double y) {
    String colour = colour(strategy);
    switch (strategy) {
      case HYPERCUBE ->
          add("<path d='M%.1f %.1fl8 8m0-8l-8 8' stroke='%s'/>", x - 4, y - 4, colour);
      case ONE_ROUND ->
          add(
              "<circle cx='%.1f' cy='%.1f' r='4.5' fill='none' stroke='%s' stroke-width='1.5'/>",
              x, y, colour);
      default -> add("<circle cx='%.1f' cy='%.1f' r='2.6' fill='%s'/>", x, y, colour);
    }
  }

  private static String colour(Strategy strategy) {
    return Objects.requireNonNull(COLOURS.get(strategy));
  }

  private static double x(int servers) {
    return 6
        + (WIDTH - 16.0) * LoadCurves.SERVERS.indexOf(servers) / (LoadCurves.SERVERS.size() - 1);
  }

  private double y(double load) {
    return HEIGHT * (1 - (Math.log10(load / size) - LOWEST_POWER) / DECADES);
  }

  private void add(String format, Object... arguments) {
    svg.append(String.format(Locale.ROOT, format, arguments)).append('\n');
  }
}
