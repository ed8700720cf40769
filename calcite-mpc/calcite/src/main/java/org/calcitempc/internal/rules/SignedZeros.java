package org.calcitempc.internal.rules;

import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.adapter.enumerable.EnumerableCalc;
import org.apache.calcite.adapter.enumerable.EnumerableHashJoin;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.core.Window;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexProgram;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Turns -0.0 into 0.0 in the keys that Calcite hashes. It would make them two groups, and a
 * multiway join above would then match a zero twice.
 */
final class SignedZeros {
  private SignedZeros() {}

  /** Repairs the inputs of one physical node. */
  static RelNode inKeysOf(RelNode rel) {
    List<RelNode> inputs = new ArrayList<>();
    for (RelNode input : rel.getInputs()) {
      inputs.add(unsigned(input, keys(rel, inputs.size())));
    }
    return inputs.equals(rel.getInputs()) ? rel : rel.copy(rel.getTraitSet(), inputs);
  }

  private static Iterable<Integer> keys(RelNode rel, int input) {
    if (rel instanceof EnumerableHashJoin join) {
      return join.analyzeCondition().keys().get(input);
    }
    if (rel instanceof Aggregate aggregate) {
      return aggregate.getGroupSet();
    }
    if (rel instanceof Window window) {
      return ImmutableBitSet.union(window.groups.stream().map(group -> group.keys).toList());
    }
    boolean hashesRows = rel instanceof SetOp && !(rel instanceof Union union && union.all);
    return ImmutableBitSet.range(hashesRows ? rel.getRowType().getFieldCount() : 0);
  }

  private static RelNode unsigned(RelNode input, Iterable<Integer> keys) {
    RexBuilder rexBuilder = input.getCluster().getRexBuilder();
    List<? extends RexNode> identity = rexBuilder.identityProjects(input.getRowType());
    List<RexNode> fields = new ArrayList<>(identity);
    for (int key : keys) {
      RexNode value = identity.get(key);
      if (SqlTypeUtil.isApproximateNumeric(value.getType())) {
        // The simplifier would remove a "+ 0".
        RexNode zero = rexBuilder.makeZeroLiteral(value.getType());
        RexNode isZero = rexBuilder.makeCall(SqlStdOperatorTable.EQUALS, value, zero);
        fields.set(
            key,
            rexBuilder.makeCall(
                value.getType(), SqlStdOperatorTable.CASE, List.of(isZero, zero, value)));
      }
    }
    return fields.equals(identity)
        ? input
        : EnumerableCalc.create(
            input,
            RexProgram.create(input.getRowType(), fields, null, input.getRowType(), rexBuilder));
  }
}
