package org.calcitempc.internal.repair;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.RepeatUnion;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.runtime.MpcException;

/** Steers around the faults of Calcite's conversion of recursive queries. */
public final class Recursions {
  private Recursions() {}

  /**
   * Casts a step's values to the types that were validated. The step was validated on the seed's
   * types but converted on those of the whole query, so its sums and products have more digits.
   */
  public static RelNode withType(RepeatUnion union, RelDataType validated) {
    RelNode spool = union.getIterativeRel();
    RelNode step = spool.getInput(0);
    RexBuilder rexBuilder = union.getCluster().getRexBuilder();
    List<? extends RexNode> original = rexBuilder.identityProjects(step.getRowType());
    List<RexNode> fields = new ArrayList<>(original);
    for (RelDataTypeField field : validated.getFieldList()) {
      RelDataType type = field.getType();
      RexNode value = original.get(field.getIndex());
      if (SqlTypeUtil.isDecimal(type) && value.getType().getScale() > type.getScale()) {
        throw new MpcException(
            "Each step of the recursive query '%s' adds decimal places to column %d; CAST it there to a DECIMAL of a fixed scale, or to DOUBLE"
                .formatted(
                    Util.last(requireNonNull(spool.getTable()).getQualifiedName()),
                    field.getIndex() + 1));
      }
      RelDataType target =
          rexBuilder
              .getTypeFactory()
              .enforceTypeWithNullability(
                  SqlTypeUtil.isDecimal(type) ? type : value.getType(),
                  type.isNullable() || value.getType().isNullable());
      if (!target.equals(value.getType())) {
        fields.set(field.getIndex(), rexBuilder.makeAbstractCast(target, value, false));
      }
    }
    if (fields.equals(original)) {
      return union;
    }
    RelNode cast =
        LogicalProject.create(step, List.of(), fields, step.getRowType().getFieldNames(), Set.of());
    return union.copy(
        union.getTraitSet(),
        List.of(union.getSeedRel(), spool.copy(spool.getTraitSet(), List.of(cast))));
  }

  /**
   * Refuses a plan that reads a recursive query's table outside any recursion. Calcite takes a
   * query that names itself only in a sub-query for one that does not recur.
   */
  public static void check(RelNode rel) {
    RelOptTable table = rel instanceof TableScan ? rel.getTable() : null;
    if (table != null && Rels.readsRecursion(rel)) {
      throw new MpcException(
          "The recursive query '%s' must name itself in a FROM clause, not only in a sub-query"
              .formatted(Util.last(table.getQualifiedName())));
    }
    if (!(rel instanceof RepeatUnion)) {
      rel.getInputs().forEach(Recursions::check);
    }
  }
}
