package org.calcitempc.internal.physical;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.calcite.DataContext;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.metadata.RelMdUtil;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.operator.Calc;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.rel.VectorImplementor;
import org.calcitempc.internal.rex.CompiledExpr;
import org.calcitempc.internal.rex.Safety;
import org.calcitempc.internal.rex.VectorCompiler;
import org.calcitempc.internal.statement.OperatorPlan;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** A filter, and a projection of the rows that pass it. */
public final class VectorCalc extends VectorNode {
  private final @Nullable RexNode condition;
  private final List<RexNode> projects;

  private VectorCalc(
      RelNode input, @Nullable RexNode condition, List<RexNode> projects, RelDataType type) {
    super(List.of(input), type);
    this.condition = condition;
    this.projects = List.copyOf(projects);
  }

  /** Returns a filter. It goes before a projection, whose fields may fail on the rows it drops. */
  static RelNode filter(RelNode input, RexNode condition) {
    if (input instanceof VectorCalc below
        && RelOptUtil.InputFinder.bits(condition).asList().stream()
            .allMatch(field -> Safety.of(below.projects.get(field)) != Safety.PINNED)) {
      RexNode pushed = Rels.substitute(condition, below.projects);
      RelNode rows = below.getInput(0);
      RelNode passing =
          below.condition == null
              ? filter(rows, pushed)
              : keeping(keeping(rows, below.condition), pushed);
      return project(passing, below.projects, below.getRowType());
    }
    return keeping(input, condition);
  }

  private static RelNode keeping(RelNode input, RexNode condition) {
    return new VectorCalc(input, condition, fieldsOf(input), input.getRowType());
  }

  /** Returns a projection, which is one node with a filter or a choice of fields below it. */
  static RelNode project(RelNode input, List<RexNode> projects, RelDataType type) {
    if (RexUtil.isIdentity(projects, input.getRowType())) {
      return input;
    }
    if (input instanceof VectorCalc below
        && below.projects.stream().allMatch(RexInputRef.class::isInstance)) {
      List<RexNode> merged =
          projects.stream().map(e -> Rels.substitute(e, below.projects)).toList();
      return new VectorCalc(below.getInput(0), below.condition, merged, type);
    }
    return new VectorCalc(input, null, projects, type);
  }

  public static RelNode project(RelNode input, List<RexNode> projects) {
    return project(
        input, projects, RexUtil.createStructType(input.getCluster().getTypeFactory(), projects));
  }

  /** Returns a reference to each field of a node. */
  static List<RexNode> fieldsOf(RelNode rel) {
    return List.copyOf(rel.getCluster().getRexBuilder().identityProjects(rel.getRowType()));
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new VectorCalc(sole(inputs), condition, projects, getRowType());
  }

  /** Shows a visitor the expressions, which it must not change. */
  @Override
  public RelNode accept(RexShuttle visitor) {
    visitor.apply(projects);
    if (condition != null) {
      visitor.apply(condition);
    }
    return this;
  }

  @Override
  public double estimateRowCount(RelMetadataQuery mq) {
    return Math.max(1, super.estimateRowCount(mq) * RelMdUtil.guessSelectivity(condition));
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer)
        .itemIf("condition", condition, condition != null)
        .item("exprs", projects);
  }

  @Override
  public String label() {
    return condition == null ? "Project" : "Filter";
  }

  @Override
  public OperatorPlan implement(VectorImplementor implementor) {
    List<Integer> read = RelOptUtil.InputFinder.bits(projects, condition).asList();
    RexShuttle narrow =
        new RexShuttle() {
          @Override
          public RexNode visitInputRef(RexInputRef ref) {
            return new RexInputRef(read.indexOf(ref.getIndex()), ref.getType());
          }
        };
    VectorCompiler compiler = implementor.expressions();
    CompiledExpr test = condition == null ? null : compiler.compile(condition.accept(narrow));
    List<Function<DataContext, Calc.Field>> fields = new ArrayList<>();
    for (RexNode project : narrow.apply(projects)) {
      if (project instanceof RexInputRef ref) {
        fields.add(context -> Calc.Field.of(ref.getIndex()));
      } else {
        CompiledExpr expression = compiler.compile(project);
        fields.add(context -> Calc.Field.of(expression.bind(context)));
      }
    }
    OperatorPlan input = implementor.visit(getInput(0), read);
    List<Column.Kind> kinds = kinds();
    boolean prunes = condition != null && Safety.of(condition) != Safety.PINNED;
    return binding -> {
      DataContext context = binding.context();
      Expr filter = test == null ? null : test.bind(context);
      Calc.Program program =
          new Calc.Program(filter, fields.stream().map(field -> field.apply(context)).toList());
      Source rows = input.bind(binding);
      return new Calc(
          prunes && filter != null ? rows.where(filter::mayPassIn) : rows,
          program,
          kinds,
          binding.execution());
    };
  }
}
