package org.calcitempc.internal.runtime;

import com.google.common.math.LongMath;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Bytes that joins and operators may hold. What a child reserves counts against its parent too. */
public final class MemoryBudget implements AutoCloseable {
  /** Half the heap, shared by every statement that is given no budget of its own. */
  public static final MemoryBudget SHARED = of(Runtime.getRuntime().maxMemory() / 2);

  private final @Nullable MemoryBudget parent;
  private final long limit;
  private final long allowance;
  private final AtomicLong peak = new AtomicLong();
  private long reserved;
  private boolean closed;

  private MemoryBudget(@Nullable MemoryBudget parent, long limit, long allowance) {
    this.parent = parent;
    this.allowance = allowance;
    this.limit = limit;
  }

  public static MemoryBudget of(long limit) {
    return new MemoryBudget(null, limit, 0);
  }

  /** Returns a budget that gives back all it still holds when it is closed. */
  public MemoryBudget child() {
    return child(0, limit);
  }

  /**
   * Returns a child that may hold so much at most.
   *
   * @param allowance its first bytes, which do not count here, so that no other can take them
   */
  public MemoryBudget child(long allowance, long most) {
    return new MemoryBudget(this, most, allowance);
  }

  public synchronized long reserved() {
    return reserved;
  }

  public long limit() {
    return limit;
  }

  /** Returns how much could be reserved now. */
  public synchronized long available() {
    return parent == null
        ? limit - reserved
        : Math.min(
            limit - reserved,
            LongMath.saturatedAdd(parent.available(), Math.max(0, allowance - reserved)));
  }

  /** Returns the most that was reserved at one time. */
  public long peak() {
    return peak.get();
  }

  /** Reserves bytes before they are allocated, or throws {@link Exceeded} and reserves nothing. */
  public synchronized void reserve(long bytes) {
    if (closed) {
      // A worker may outlive the run that it belongs to by a moment.
      return;
    }
    if (bytes > limit - reserved) {
      throw new Exceeded(limit);
    }
    if (parent != null) {
      parent.reserve(charged(reserved + bytes) - charged(reserved));
    }
    reserved += bytes;
    peak.accumulateAndGet(reserved, Math::max);
  }

  /** Reserves bytes for something optional, and returns whether there was room. */
  public boolean tryReserve(long bytes) {
    try {
      reserve(bytes);
      return true;
    } catch (Exceeded e) {
      return false;
    }
  }

  public synchronized void release(long bytes) {
    long released = Math.min(bytes, reserved);
    reserved -= released;
    if (parent != null) {
      parent.release(charged(reserved + released) - charged(reserved));
    }
  }

  private long charged(long bytes) {
    return Math.max(0, bytes - allowance);
  }

  @Override
  public synchronized void close() {
    release(reserved);
    closed = parent != null;
  }

  /** The work needs more memory than is left. */
  public static class Exceeded extends MpcException {
    private static final long serialVersionUID = 1L;

    Exceeded(long limit) {
      this("The join needs more than its budget of " + limit + " bytes; raise 'memory'");
    }

    protected Exceeded(String message) {
      super(message);
    }
  }
}
