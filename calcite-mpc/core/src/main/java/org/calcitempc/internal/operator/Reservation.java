package org.calcitempc.internal.operator;

import com.google.common.math.LongMath;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.runtime.MemoryBudget;

/** The part of a budget that one structure holds, as it grows and shrinks. */
final class Reservation {
  private final MemoryBudget memory;
  private long bytes;

  Reservation(SpillSpace space) {
    memory = space.execution().memory();
  }

  /** Holds so much in all if there is room, and returns whether there was. Little always fits. */
  boolean tryResize(long wanted) {
    if (wanted < bytes) {
      memory.release(bytes - wanted);
    } else if (wanted > bytes && !memory.tryReserve(wanted - bytes)) {
      return wanted <= SpillSpace.LEAST_BYTES;
    }
    bytes = wanted;
    return true;
  }

  /** Holds so much in all, or else what is left, for something that cannot do with less. */
  void resize(long wanted) {
    if (!tryResize(wanted)) {
      tryResize(Math.min(wanted, LongMath.saturatedAdd(bytes, memory.available())));
    }
  }
}
