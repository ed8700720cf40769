package org.calcitempc.internal.plan;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The frequent keys of a relation, in any order, and how many rows hold each.
 *
 * @param otherDegree an estimate, over the rows that hold none of these keys, of the mean degree of
 *     their key; 1 if unknown
 */
public record Degrees(int[] keys, long[] degrees, double otherDegree) implements Serializable {
  /** The degrees of a relation in which no key repeats. */
  public static final Degrees NONE = new Degrees(new int[0], new long[0], 1);

  /** Picks the frequent keys out of the degrees of all keys, given with a way to name them. */
  public static Degrees of(int[] degrees, IntUnaryOperator keyAt, long minDegree) {
    IntStream.Builder frequent = IntStream.builder();
    double rows = 0;
    double squares = 0;
    for (int i = 0; i < degrees.length; i++) {
      if (degrees[i] >= minDegree) {
        frequent.add(i);
      } else {
        rows += degrees[i];
        squares += (double) degrees[i] * degrees[i];
      }
    }
    int[] picked = frequent.build().toArray();
    return new Degrees(
        Arrays.stream(picked).map(keyAt).toArray(),
        Arrays.stream(picked).mapToLong(i -> degrees[i]).toArray(),
        rows == 0 ? 1 : squares / rows);
  }
}
