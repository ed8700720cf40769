package org.calcitempc.bench;

import java.util.Locale;
import java.util.Random;

/** Seeded graphs. The random ones have an average degree of about 20, whatever their size. */
enum GraphShape {
  /** Each end of an edge is any vertex. */
  UNIFORM,
  /** Degrees follow a power law. */
  SKEWED,
  /** The first vertex is joined to every other, which have uniform edges among them. */
  HUB,
  /** Every pair is an edge, so the degree is the most that the size allows. */
  CLIQUE;

  private static final int EDGES_PER_VERTEX = 10;

  /** Generates the graph of a specification such as {@code skewed:1000000}. */
  static EdgeFile generate(String specification) {
    String[] parts = specification.split(":", 2);
    if (parts.length < 2) {
      throw new IllegalArgumentException("expected SHAPE:EDGES, but got " + specification);
    }
    GraphShape shape = valueOf(parts[0].toUpperCase(Locale.ROOT));
    int edges = Integer.parseInt(parts[1]);
    int vertices = Math.max(2, edges / EDGES_PER_VERTEX);
    Random random = new Random(1);
    EdgeFile graph = new EdgeFile();
    for (int i = 0; i < edges; i++) {
      if (shape == CLIQUE) {
        int row = (int) ((1 + Math.sqrt(1 + 8.0 * i)) / 2);
        graph.add(row, (int) (i - (long) row * (row - 1) / 2));
      } else if (shape == HUB && i < vertices) {
        graph.add(0, i);
      } else {
        graph.add(shape.vertex(random, vertices), shape.vertex(random, vertices));
      }
    }
    return graph;
  }

  private int vertex(Random random, int vertices) {
    long rank = (long) (vertices * Math.pow(random.nextDouble(), this == SKEWED ? 2 : 1));
    // Scattered, so that an id says nothing about a degree.
    return (int) (rank * 1_000_003 % vertices);
  }
}
