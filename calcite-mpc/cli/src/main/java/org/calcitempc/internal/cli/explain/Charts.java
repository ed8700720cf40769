package org.calcitempc.internal.cli.explain;

import static org.calcitempc.internal.cli.explain.Words.number;

import com.google.common.primitives.Doubles;
import java.util.List;
import java.util.LongSummaryStatistics;
import org.calcitempc.Strategy;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.plan.strategy.Candidate;

/** Bar charts of loads. */
final class Charts {
  private static final int MAX_BARS = 256;
  private static final double LEFT = 90;
  private static final double RIGHT = Svg.WIDTH - 200;
  private static final double TOP = 12;
  private static final double BOTTOM = 180;
  private static final double LINE_HEIGHT = 16;

  private Charts() {}

  static Svg candidates(List<Candidate> candidates, Strategy chosen) {
    double most = candidates.stream().mapToDouble(Candidate::predictedLoad).max().orElse(0);
    Svg svg = new Svg(Svg.WIDTH, 28 * candidates.size());
    double y = 0;
    for (Candidate candidate : candidates) {
      double width = (RIGHT - LEFT - 40) * candidate.predictedLoad() / Math.max(1, most);
      String load =
          number(candidate.predictedLoad()) + " in " + Words.count(candidate.rounds(), "round");
      svg.text("end", LEFT - 8, y + 12, candidate.strategy().toString());
      svg.box(candidate.strategy() == chosen ? "bar" : "bar pale", LEFT, y + 2, width, 20, load);
      svg.text("start", LEFT + width + 8, y + 12, load);
      y += 28;
    }
    return svg;
  }

  /** Draws a bar per server, or per run of servers if they are too many to tell apart. */
  static Svg loads(RoundLoad load, double predicted, double bound) {
    int servers = load.tuples().length();
    double highest = Doubles.max(1, load.max(), predicted);
    // A bound far above the loads would flatten them, so it is named but not drawn.
    boolean boundFits = bound <= 4 * highest;
    double top = boundFits ? Math.max(highest, bound) : highest;
    double scale = (BOTTOM - TOP - LINE_HEIGHT) / top;
    Svg svg = new Svg(Svg.WIDTH, BOTTOM + 24);
    for (double tick = 0; tick <= top; tick += tickStep(top)) {
      svg.line("grid", LEFT, BOTTOM - tick * scale, RIGHT, BOTTOM - tick * scale);
      svg.text("end", LEFT - 8, BOTTOM - tick * scale, number(tick));
    }

    double perServer = (RIGHT - LEFT) / servers;
    for (int from = 0; from < servers; from += serversPerBar(servers)) {
      int to = Math.min(servers, from + serversPerBar(servers));
      LongSummaryStatistics run = load.tuples().subArray(from, to).stream().summaryStatistics();
      double x = LEFT + from * perServer;
      double width = (to - from) * perServer * (servers <= MAX_BARS / 2 ? 0.85 : 1);
      String tooltip = "server %d: %s".formatted(from, number(run.getMax()));
      if (to - from > 1) {
        tooltip =
            "servers %d to %d: %s to %s"
                .formatted(from, to - 1, number(run.getMin()), number(run.getMax()));
        svg.box("bar pale", x, BOTTOM - run.getMax() * scale, width, run.getMax() * scale, tooltip);
      }
      svg.box("bar", x, BOTTOM - run.getMin() * scale, width, run.getMin() * scale, tooltip);
    }
    svg.text("start", LEFT, BOTTOM + 14, "server 0");
    svg.text("end", RIGHT, BOTTOM + 14, "server " + (servers - 1));

    double predictedY = BOTTOM - predicted * scale;
    svg.line("predicted", LEFT, predictedY, RIGHT + 4, predictedY);
    svg.text("start predicted", RIGHT + 8, predictedY, "predicted " + number(predicted));
    double boundY = boundFits ? BOTTOM - bound * scale : TOP;
    if (boundFits) {
      svg.line("bound", LEFT, boundY, RIGHT + 4, boundY);
    }
    if (Math.abs(boundY - predictedY) < LINE_HEIGHT) {
      boundY = predictedY + (bound > predicted ? -LINE_HEIGHT : LINE_HEIGHT);
    }
    svg.text(
        "start bound",
        RIGHT + 8,
        boundY,
        "worst-case bound " + number(bound) + (boundFits ? "" : " ↑"));
    return svg;
  }

  static String loadsCaption(int servers) {
    return "the tuples that each server received."
        + (serversPerBar(servers) == 1
            ? ""
            : " A bar is %d servers: dark up to their least load, pale up to their greatest."
                .formatted(serversPerBar(servers)));
  }

  private static int serversPerBar(int servers) {
    return (servers + MAX_BARS - 1) / MAX_BARS;
  }

  /** Returns a round step that gives two to five grid lines. */
  private static double tickStep(double top) {
    double power = Math.pow(10, Math.floor(Math.log10(top)));
    return Math.max(1, top / power >= 5 ? 2 * power : top / power >= 2 ? power : power / 2);
  }
}
