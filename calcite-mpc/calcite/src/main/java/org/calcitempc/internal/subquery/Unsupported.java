package org.calcitempc.internal.subquery;

import org.apache.calcite.util.ControlFlowException;

/** Ends the unnesting of a plan, which is then left to Calcite. */
final class Unsupported extends ControlFlowException {
  private static final long serialVersionUID = 1L;

  static void unless(boolean condition) {
    if (!condition) {
      throw new Unsupported();
    }
  }
}
