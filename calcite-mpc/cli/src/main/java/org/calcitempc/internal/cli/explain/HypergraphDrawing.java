package org.calcitempc.internal.cli.explain;

import com.google.common.base.Ascii;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.calcitempc.internal.query.Hypergraph;

/** Draws a hypergraph as a graph with a node for each variable and each atom. */
final class HypergraphDrawing {
  private static final double X_UNIT = 130;
  private static final double Y_UNIT = 60;
  private static final int MAX_LABEL = 18;

  private HypergraphDrawing() {}

  static Svg of(Hypergraph query, Set<String> heavy) {
    List<String> names = new ArrayList<>(query.variables());
    List<Tie> ties = new ArrayList<>();
    for (Hypergraph.Edge edge : query.edges()) {
      edge.variables().forEach(variable -> ties.add(new Tie(names.size(), variable)));
      names.add(edge.name());
    }
    double[][] position = layout(distances(names.size(), ties));
    double[] x = position[0];
    double[] y = position[1];
    Svg svg = new Svg(fit(x, X_UNIT, 80), fit(y, Y_UNIT, 18));
    for (Tie tie : ties) {
      svg.line("tie", x[tie.atom()], y[tie.atom()], x[tie.variable()], y[tie.variable()]);
    }
    for (int node = 0; node < names.size(); node++) {
      String name = names.get(node);
      String label = Ascii.truncate(name, MAX_LABEL, "…");
      String style =
          node >= query.variables().size()
              ? "atom"
              : heavy.contains(name) ? "variable heavy" : "variable";
      double width = 20 + 7.5 * label.length();
      svg.box(style, x[node] - width / 2, y[node] - 13, width, 26, name);
      svg.text("middle", x[node], y[node], label);
    }
    return svg;
  }

  /** Returns the ties between any two nodes. Unconnected nodes count as three ties apart. */
  private static double[][] distances(int nodes, List<Tie> ties) {
    double[][] distance = new double[nodes][nodes];
    for (int from = 0; from < nodes; from++) {
      double[] row = distance[from];
      Arrays.fill(row, nodes);
      row[from] = 0;
      for (int pass = 0; pass < nodes; pass++) {
        for (Tie tie : ties) {
          row[tie.atom()] = Math.min(row[tie.atom()], row[tie.variable()] + 1);
          row[tie.variable()] = Math.min(row[tie.variable()], row[tie.atom()] + 1);
        }
      }
      Arrays.setAll(row, to -> row[to] == nodes ? 3 : row[to]);
    }
    return distance;
  }

  /** Moves random pairs of nodes toward their distance in the graph, by ever smaller steps. */
  private static double[][] layout(double[][] distance) {
    int nodes = distance.length;
    Random random = new Random(1);
    double[] x = random.doubles(nodes).toArray();
    double[] y = random.doubles(nodes).toArray();
    for (double step = nodes * nodes; step > 0.005; step *= 0.9) {
      for (int move = 0; move < nodes * nodes; move++) {
        int a = random.nextInt(nodes);
        int b = random.nextInt(nodes);
        if (a != b) {
          double dx = x[a] - x[b];
          double dy = y[a] - y[b];
          double length = Math.max(1e-9, Math.sqrt(dx * dx + dy * dy));
          double ideal = distance[a][b];
          double pull = Math.min(1, step / (ideal * ideal)) * (length - ideal) / (2 * length);
          x[a] -= pull * dx;
          x[b] += pull * dx;
          y[a] -= pull * dy;
          y[b] += pull * dy;
        }
      }
    }
    layFlat(x, y);
    return new double[][] {x, y};
  }

  /** Turns the drawing so that its longest axis is horizontal. */
  private static void layFlat(double[] x, double[] y) {
    double meanX = Arrays.stream(x).average().orElse(0);
    double meanY = Arrays.stream(y).average().orElse(0);
    double covariance = 0;
    double excess = 0;
    for (int i = 0; i < x.length; i++) {
      covariance += (x[i] - meanX) * (y[i] - meanY);
      excess += Math.pow(x[i] - meanX, 2) - Math.pow(y[i] - meanY, 2);
    }
    double angle = Math.atan2(2 * covariance, excess) / 2;
    for (int i = 0; i < x.length; i++) {
      double across = x[i] * Math.cos(angle) + y[i] * Math.sin(angle);
      y[i] = y[i] * Math.cos(angle) - x[i] * Math.sin(angle);
      x[i] = across;
    }
  }

  /** Scales coordinates to pixels, and returns their extent with a margin on both sides. */
  private static double fit(double[] coordinates, double unit, double margin) {
    DoubleSummaryStatistics range = Arrays.stream(coordinates).summaryStatistics();
    Arrays.setAll(coordinates, i -> margin + (coordinates[i] - range.getMin()) * unit);
    return 2 * margin + (range.getMax() - range.getMin()) * unit;
  }

  private record Tie(int atom, int variable) {}
}
