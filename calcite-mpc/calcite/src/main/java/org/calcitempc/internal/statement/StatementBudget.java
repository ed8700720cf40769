package org.calcitempc.internal.statement;

import com.google.common.collect.MapMaker;
import java.util.Map;
import org.apache.calcite.DataContext;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.jspecify.annotations.Nullable;

/**
 * Divides the memory of a statement among its <em>holders</em>: the joins and operators that keep
 * rows. None ever waits for another, since the other may be the one that reads it.
 *
 * <p>Of a {@code memory} that is set, half is divided evenly, and the other half goes to whichever
 * holder asks first. Without one, they draw on {@link MemoryBudget#SHARED}, which any number of
 * statements do at once, and so an operator leaves a part of it to the others.
 */
public final class StatementBudget {
  /** Less than this would save no heap worth having, and could be too little for wide rows. */
  private static final long LEAST_PART = 1 << 20;

  /** What an operator may hold even while others have all of the shared budget. */
  private static final long SHARED_ALLOWANCE = Math.min(8 << 20, MemoryBudget.SHARED.limit() / 32);

  /** The common half of each execution, which its holders keep alive. */
  private final Map<DataContext, MemoryBudget> pools =
      new MapMaker().weakKeys().weakValues().makeMap();

  private int holders;
  private @Nullable Settings joinSettings;

  /** Counts a holder, while the statement is compiled. */
  public synchronized void addHolder() {
    holders++;
  }

  /** Hears of a join's settings, which are all that a host says about its statement. */
  public synchronized void adopt(Settings settings) {
    joinSettings = settings;
  }

  synchronized Settings settings(DataContext context) {
    if (context.get(OperatorPipeline.SETTINGS) instanceof Settings settings) {
      return settings;
    }
    return (joinSettings == null ? Settings.DEFAULT : joinSettings).toBuilder().threads(1).build();
  }

  MemoryBudget forJoin(DataContext context, Settings settings) {
    return settings.memory().isPresent()
        ? part(context, settings.memory().getAsLong())
        : MemoryBudget.SHARED;
  }

  MemoryBudget forOperator(DataContext context, Settings settings) {
    return settings.memory().isPresent()
        ? part(context, settings.memory().getAsLong())
        : MemoryBudget.SHARED.child(SHARED_ALLOWANCE, MemoryBudget.SHARED.limit() / 3 * 2);
  }

  private synchronized MemoryBudget part(DataContext context, long memory) {
    int parts = Math.max(1, holders);
    long own = Math.max(Math.min(memory, LEAST_PART), memory / 2 / parts);
    return pools
        .computeIfAbsent(context, key -> MemoryBudget.of(Math.max(0, memory - own * parts)))
        .child(own, memory);
  }
}
