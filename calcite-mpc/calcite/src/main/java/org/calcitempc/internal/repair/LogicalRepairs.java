package org.calcitempc.internal.repair;

import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rex.RexShuttle;
import org.calcitempc.internal.library.AggregateExpansion;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.rex.ConstantFolder;
import org.calcitempc.internal.subquery.Unnester;

/** The repairs of a plan that Calcite has just converted from SQL, in the order they need. */
public final class LogicalRepairs {
  private LogicalRepairs() {}

  /**
   * Returns the repaired plan.
   *
   * @param analyst whether SQL has the meaning that comes with {@code data}
   * @param multiway whether its joins will be multiway joins
   */
  public static RelRoot apply(
      RelRoot converted, CalciteConnectionConfig options, boolean analyst, boolean multiway) {
    RelNode rel = Constructors.repair(Coalesces.restore(converted.rel));
    rel = analyst ? CheckedArithmetic.inExpressions(AggregateExpansion.apply(rel)) : rel;

    if (options.forceDecorrelate() && !options.topDownGeneralDecorrelationEnabled()) {
      rel = Unnester.apply(rel, multiway);
    }
    rel = AsofMatches.apply(multiway ? foldArithmetic(rel) : rel);
    Recursions.check(rel);
    RelRoot root = NestedKeys.apply(converted.withRel(DistinctWindows.repair(rel)));
    // Most such aggregates become multiway joins, and the rest are repaired after that.
    return analyst && !multiway ? root.withRel(GrandTotals.apply(root.rel)) : root;
  }

  private static RelNode foldArithmetic(RelNode root) {
    RexShuttle folder = ConstantFolder.arithmetic(root.getCluster().getRexBuilder());
    RelNode rel = Rels.mapInputs(root, LogicalRepairs::foldArithmetic);
    return rel instanceof Filter ? rel.accept(folder) : rel;
  }
}
