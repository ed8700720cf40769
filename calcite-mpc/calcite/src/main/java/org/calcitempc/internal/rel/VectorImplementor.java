package org.calcitempc.internal.rel;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.adapter.enumerable.EnumerableRelImplementor;
import org.apache.calcite.adapter.enumerable.JavaRowFormat;
import org.apache.calcite.adapter.enumerable.PhysType;
import org.apache.calcite.adapter.enumerable.PhysTypeImpl;
import org.apache.calcite.linq4j.tree.BlockBuilder;
import org.apache.calcite.linq4j.tree.Expression;
import org.apache.calcite.linq4j.tree.Expressions;
import org.apache.calcite.linq4j.tree.ParameterExpression;
import org.apache.calcite.linq4j.tree.Primitive;
import org.apache.calcite.linq4j.tree.Types;
import org.apache.calcite.plan.RelDigest;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.validate.SqlConformance;
import org.apache.calcite.util.BuiltInMethod;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.operator.Calc;
import org.calcitempc.internal.operator.FixedInput;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.rex.VectorCompiler;
import org.calcitempc.internal.statement.OperatorLabel;
import org.calcitempc.internal.statement.OperatorPipeline;
import org.calcitempc.internal.statement.OperatorPlan;
import org.calcitempc.internal.statement.SharedRows;
import org.calcitempc.internal.statement.StatementBudget;
import org.calcitempc.internal.vector.Column;

/** Compiles a node that runs on vectors, and all such nodes that adjoin it below, to a pipeline. */
public final class VectorImplementor {
  /** Where the implementors of one statement keep its {@link SharedRows}. */
  private static final String SHARED = "mpc.sharedRows";

  /** Where they keep its {@link StatementBudget}. */
  private static final String BUDGET = "mpc.budget";

  private final StatementBudget budget;
  private final SqlConformance conformance;
  private final VectorCompiler expressions;
  private final Map<RelDigest, SharedRows> sharedRows;
  private final Map<RelDigest, OperatorPlan> sharedStages = new HashMap<>();
  private final Map<List<String>, OperatorPlan> workTables = new HashMap<>();
  private final List<OperatorLabel> labels = new ArrayList<>();

  /** The inputs that Calcite computes. */
  private final List<RelNode> enumerated = new ArrayList<>();

  private int depth;

  /** Whether the node that is being compiled runs in each step of a recursion. */
  private boolean recurs;

  private VectorImplementor(
      RelNode root,
      SqlConformance conformance,
      Map<RelDigest, SharedRows> sharedRows,
      StatementBudget budget) {
    this.budget = budget;
    this.conformance = conformance;
    this.expressions = new VectorCompiler(root.getCluster().getRexBuilder(), conformance);
    this.sharedRows = sharedRows;
  }

  /** Returns whether every node of a plan runs on vectors, so that it needs no generated code. */
  public static boolean isStandalone(RelNode rel) {
    return rel instanceof VectorRel
        && rel.getInputs().stream().allMatch(VectorImplementor::isStandalone);
  }

  /** Compiles a plan that {@link #isStandalone}. */
  public static OperatorPipeline standalone(RelNode root, SqlConformance conformance) {
    return new VectorImplementor(root, conformance, new HashMap<>(), new StatementBudget())
        .compile(root, false);
  }

  /** Returns the code that binds a pipeline to those of its inputs that Calcite computes. */
  static EnumerableRel.Result generate(VectorRel root, EnumerableRelImplementor implementor) {
    @SuppressWarnings("unchecked") // Nothing else is put under this name.
    Map<RelDigest, SharedRows> shared =
        (Map<RelDigest, SharedRows>) implementor.map.computeIfAbsent(SHARED, k -> new HashMap<>());
    StatementBudget budget =
        (StatementBudget) implementor.map.computeIfAbsent(BUDGET, k -> new StatementBudget());
    VectorImplementor vectors =
        new VectorImplementor(root, implementor.getConformance(), shared, budget);
    OperatorPipeline pipeline = vectors.compile(root, WorkTables.readBy(root).isEmpty());
    BlockBuilder block = new BlockBuilder();
    List<Expression> inputs = new ArrayList<>();
    for (RelNode input : vectors.enumerated) {
      EnumerableRel.Result rows =
          ((EnumerableRel) input).implement(implementor, EnumerableRel.Prefer.ARRAY);
      inputs.add(asArrays(block.append("input" + inputs.size(), rows.block), rows.physType));
    }
    block.add(
        Expressions.return_(
            null,
            Expressions.call(
                implementor.stash(pipeline, OperatorPipeline.class),
                Types.lookupMethod(OperatorPipeline.class, "bind", DataContext.class, List.class),
                DataContext.ROOT,
                Expressions.call(
                    BuiltInMethod.ARRAYS_AS_LIST.method,
                    Expressions.newArrayInit(Object.class, inputs)))));
    return implementor.result(
        PhysTypeImpl.of(implementor.getTypeFactory(), root.getRowType(), JavaRowFormat.ARRAY),
        block.toBlock());
  }

  /** Gives each row as an array of values of their fields' own classes, whatever its format was. */
  private static Expression asArrays(Expression rows, PhysType type) {
    ParameterExpression row = Expressions.parameter(Primitive.box(type.getJavaRowType()), "row");
    List<Expression> fields =
        IntStream.range(0, type.getRowType().getFieldCount())
            .mapToObj(
                field -> type.fieldReference(row, field, Primitive.box(type.fieldClass(field))))
            .toList();
    return Expressions.call(
        rows,
        BuiltInMethod.SELECT.method,
        Expressions.lambda(Expressions.newArrayInit(Object.class, fields), row));
  }

  private OperatorPipeline compile(RelNode root, boolean stable) {
    OperatorPlan stage = visit(root);
    return new OperatorPipeline(
        stage, Representation.ofFields(root.getRowType()), List.copyOf(labels), stable, budget);
  }

  StatementBudget budget() {
    return budget;
  }

  SqlConformance conformance() {
    return conformance;
  }

  public VectorCompiler expressions() {
    return expressions;
  }

  /** Returns the operator of an input. */
  public OperatorPlan visit(RelNode input) {
    return visit(input, Util.range(input.getRowType().getFieldCount()));
  }

  /** Returns some fields of an input. Of a table, no others are read. */
  public OperatorPlan visit(RelNode input, List<Integer> fields) {
    OperatorLabel label =
        new OperatorLabel(
            input instanceof VectorRel own ? own.label() : "Calcite's operators", depth++);
    labels.add(label);
    boolean recurred = recurs;
    recurs &= !WorkTables.readBy(input).isEmpty();
    boolean fixed = recurred && !recurs && Rels.isRepeatable(input);
    OperatorPlan own = fieldsOf(input, fields);
    OperatorPlan stage = fixed ? binding -> new FixedInput(own.bind(binding)) : own;
    recurs = recurred;
    depth--;
    return binding -> binding.measure(label, stage);
  }

  private OperatorPlan fieldsOf(RelNode input, List<Integer> fields) {
    if (input instanceof ColumnScan scan) {
      return scan.columns(fields);
    }
    List<Representation> all = Representation.ofFields(input.getRowType());
    List<Representation> chosen = fields.stream().map(all::get).toList();
    if (!(input instanceof VectorRel own)) {
      int number = enumerated.size();
      enumerated.add(input);
      return binding -> binding.rows(number, fields, chosen);
    }
    if (own.holdsRows()) {
      budget.addHolder();
    }
    OperatorPlan whole = own.implement(this);
    if (fields.equals(Util.range(all.size()))) {
      return whole;
    }
    Calc.Program pick = new Calc.Program(null, fields.stream().map(Calc.Field::of).toList());
    List<Column.Kind> kinds = chosen.stream().map(Representation::kind).toList();
    return binding -> new Calc(whole.bind(binding), pick, kinds, binding.execution());
  }

  /** Returns the rows of a node, which all equal nodes of the statement compute only once. */
  OperatorPlan share(EnumerableMaterialize node) {
    OperatorPlan stage = sharedStages.get(node.getRelDigest());
    if (stage == null) {
      SharedRows rows = sharedRows.computeIfAbsent(node.getRelDigest(), key -> new SharedRows());
      int reader = rows.addReader();
      OperatorPlan subtree = visit(node.getInput());
      stage = binding -> binding.once(rows, () -> rows.bind(binding, reader, subtree));
      sharedStages.put(node.getRelDigest(), stage);
    }
    return stage;
  }

  /** Returns the operator of a recursion's step, in which a name stands for the given table. */
  public OperatorPlan visitStep(RelNode step, List<String> name, OperatorPlan table) {
    OperatorPlan outer = workTables.put(name, table);
    boolean recurred = recurs;
    recurs = true;
    OperatorPlan stage = visit(step);
    recurs = recurred;
    workTables.compute(name, (key, inner) -> outer);
    return stage;
  }

  /** Returns the work table of the innermost recursion that has the given name. */
  public OperatorPlan workTable(List<String> name) {
    return requireNonNull(workTables.get(name), "work table");
  }
}
