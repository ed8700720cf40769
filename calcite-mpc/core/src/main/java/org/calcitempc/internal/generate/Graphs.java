package org.calcitempc.internal.generate;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Arrays;
import org.apache.commons.math3.random.Well19937c;
import org.calcitempc.internal.data.Batch;

/** Makes graphs with a few hubs and many vertices of low degree. */
public final class Graphs {
  private Graphs() {}

  /**
   * Returns distinct undirected edges as two int columns, the smaller vertex first. Vertex v is an
   * end in proportion to 1/(v+1)^exponent.
   */
  public static Batch skewed(int vertices, int edges, double exponent, long seed) {
    checkArgument(edges <= maxEdges(vertices), "too many edges for %s vertices", vertices);
    return new ZipfTuples(vertices, exponent, new Well19937c(seed))
        .draw(
            edges,
            2,
            edge -> {
              Arrays.sort(edge);
              return edge[0] != edge[1];
            });
  }

  /** Returns the most edges that can be asked for: half of all pairs. */
  public static long maxEdges(int vertices) {
    return (long) vertices * (vertices - 1) / 4;
  }
}
