package org.calcitempc;

import java.util.Locale;

/** How a multiway join is spread over servers. */
public enum Strategy {
  /** Predicts the load of every other strategy and runs the cheapest. */
  AUTO,
  /** One round with plain shares, blind to skew. */
  HYPERCUBE,
  /** One round, with shares of its own for each heavy/light case. */
  ONE_ROUND,
  /** Semijoins reduce each heavy/light case before it is joined. */
  MULTI_ROUND,
  /** A round per pairwise join or semijoin. */
  BINARY,
  /** Leaves every join to Calcite. */
  OFF;

  /** Returns the name that options and system tables use, such as {@code one_round}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
