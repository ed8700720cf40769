package org.calcitempc.sqltests.differential;

import java.util.function.Consumer;
import org.apache.calcite.plan.MulticastRelOptListener;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.runtime.Hook;

/** Ends Volcano's search when it explodes, which it does on some joins of six tables or more. */
final class SearchLimit extends MulticastRelOptListener {
  static final String MESSAGE = "Volcano's search does not end";

  private static final int MAX_RULE_CALLS = 10_000;

  private int calls;

  private SearchLimit() {}

  /** Limits each statement that this thread prepares. */
  static Hook.Closeable install() {
    Consumer<RelOptPlanner> hook = planner -> planner.addListener(new SearchLimit());
    return Hook.PLANNER.addThread(hook);
  }

  @Override
  public void ruleAttempted(RuleAttemptedEvent event) {
    if (event.isBefore() && ++calls > MAX_RULE_CALLS) {
      throw new IllegalStateException(MESSAGE);
    }
  }
}
