package org.calcitempc.internal.files;

import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalTableScan;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.ImmutableIntList;
import org.apache.calcite.util.mapping.Mappings;

/**
 * Narrows the scan of a file to the columns that the projection above it uses.
 *
 * <pre>
 * Project($4 + 1, $2)          Project($1 + 1, $0)
 *   TableScan(t)         to      FileScan(t, columns=[2, 4])
 * </pre>
 */
final class FileScanRule extends RelOptRule {
  static final FileScanRule INSTANCE = new FileScanRule();

  @SuppressWarnings("deprecation") // A rule with nothing to configure needs no Config.
  private FileScanRule() {
    super(operand(LogicalProject.class, operand(LogicalTableScan.class, none())), "FileScanRule");
  }

  @Override
  public void onMatch(RelOptRuleCall call) {
    LogicalProject project = call.rel(0);
    LogicalTableScan scan = call.rel(1);
    int width = scan.getRowType().getFieldCount();
    ImmutableBitSet used = RelOptUtil.InputFinder.bits(project.getProjects(), null);
    if (scan.getTable().unwrap(FileTable.class) == null
        || !project.getVariablesSet().isEmpty()
        || used.cardinality() == width) {
      return;
    }
    List<Integer> columns = used.isEmpty() ? List.of(0) : used.asList();
    FileScan narrow =
        new FileScan(scan.getCluster(), scan.getTable(), ImmutableIntList.copyOf(columns));
    call.transformTo(
        LogicalProject.create(
            narrow,
            project.getHints(),
            RexUtil.apply(Mappings.target(columns, width), project.getProjects()),
            project.getRowType(),
            Set.of()));
  }
}
