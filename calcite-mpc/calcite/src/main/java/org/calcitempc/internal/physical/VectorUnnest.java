package org.calcitempc.internal.physical;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Uncollect;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.library.Series;
import org.calcitempc.internal.operator.Unnest;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.rel.VectorImplementor;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.statement.OperatorPlan;
import org.calcitempc.internal.vector.Column;
import org.jspecify.annotations.Nullable;

/** Repeats each row for the elements of the list in its last field, and adds their positions. */
final class VectorUnnest extends VectorNode {
  private final boolean outer;

  private VectorUnnest(RelNode input, boolean outer) {
    super(List.of(input), rowType(input, outer));
    this.outer = outer;
  }

  private static RelDataType rowType(RelNode input, boolean outer) {
    RelDataTypeFactory types = input.getCluster().getTypeFactory();
    List<RelDataTypeField> fields = input.getRowType().getFieldList();
    RelDataType element = requireNonNull(Util.last(fields).getType().getComponentType());
    return types
        .builder()
        .uniquify()
        .addAll(Util.skipLast(fields))
        .add("element", element)
        .nullable(outer || element.isNullable())
        .add("position", SqlTypeName.INTEGER)
        .nullable(outer)
        .build();
  }

  /** Returns the plan of an UNNEST of its input's one field, or null. */
  static @Nullable RelNode of(Uncollect uncollect, RelNode input) {
    List<RexNode> fields = VectorCalc.fieldsOf(input);
    return isOneList(fields) ? as(new VectorUnnest(input, false), uncollect.getRowType()) : null;
  }

  /** Returns the plan of a lateral join with the UNNEST of one list, or null. */
  static @Nullable RelNode of(Correlate join, RelNode left, Predicate<RexNode> supported) {
    if (join.getJoinType() == JoinRelType.INNER && join.getRight() instanceof Filter filter) {
      RexNode condition = Rels.onJoinedRow(join, filter.getCondition());
      RelNode all =
          of(
              join.copy(join.getTraitSet(), List.of(join.getLeft(), filter.getInput())),
              left,
              supported);
      return all != null && supported.test(condition) ? VectorCalc.filter(all, condition) : null;
    }
    RexNode list = Rels.unnestedBy(join);
    if (list == null || !isOneList(List.of(list)) || !supported.test(list)) {
      return null;
    }
    List<RexNode> fields = new ArrayList<>(VectorCalc.fieldsOf(left));
    fields.add(list);
    return as(
        new VectorUnnest(VectorCalc.project(left, fields), join.getJoinType() == JoinRelType.LEFT),
        join.getRowType());
  }

  private static boolean isOneList(List<RexNode> fields) {
    return fields.size() == 1 && SqlTypeUtil.isArray(fields.get(0).getType());
  }

  /** Drops the positions, unless they were asked for. */
  private static RelNode as(RelNode unnest, RelDataType type) {
    return VectorCalc.project(
        unnest, VectorCalc.fieldsOf(unnest).subList(0, type.getFieldCount()), type);
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new VectorUnnest(sole(inputs), outer);
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer).itemIf("outer", true, outer);
  }

  @Override
  public String label() {
    return "Unnest";
  }

  @Override
  public OperatorPlan implement(VectorImplementor implementor) {
    OperatorPlan input = implementor.visit(getInput(0));
    List<Column.Kind> kinds = kinds();
    Representation element = Representation.ofFields(getRowType()).get(kinds.size() - 2);
    return binding ->
        new Unnest(
            input.bind(binding),
            outer,
            list -> Series.column(list, element),
            kinds,
            binding.execution());
  }
}
