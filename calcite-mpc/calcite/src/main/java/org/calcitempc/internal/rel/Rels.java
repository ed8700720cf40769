package org.calcitempc.internal.rel;

import com.google.common.collect.Sets;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.adapter.jdbc.JdbcConvention;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.plan.volcano.RelSubset;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sample;
import org.apache.calcite.rel.core.TableFunctionScan;
import org.apache.calcite.rel.core.Uncollect;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalTableScan;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexCorrelVariable;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.schema.TransientTable;
import org.apache.calcite.sql.SqlOperator;
import org.calcitempc.internal.rex.Safety;
import org.jspecify.annotations.Nullable;

/** Ways of looking at a plan that work inside Hep and Volcano as well as on a plain tree. */
public final class Rels {
  /** In Volcano, the members of two sets can be projections of each other. */
  public static final int MAX_DEPTH = 400;

  private Rels() {}

  /** Returns the expression that a planner's placeholder stands for, a logical one if any. */
  public static RelNode logical(RelNode rel) {
    if (!(rel instanceof RelSubset subset)) {
      return rel.stripped();
    }
    // A set may hold a projection of itself; its scan or join leads somewhere.
    List<RelNode> members = subset.getRelList();
    return members.stream()
        .filter(member -> member instanceof LogicalTableScan || member instanceof LogicalJoin)
        .findFirst()
        .or(
            () ->
                members.stream().filter(member -> !member.getInputs().contains(subset)).findFirst())
        .orElse(rel);
  }

  /** Returns whether any node of a plan passes a test. */
  public static boolean any(RelNode rel, Predicate<RelNode> test) {
    Set<RelNode> seen = Sets.newIdentityHashSet();
    Deque<RelNode> pending = new ArrayDeque<>(List.of(rel));
    while (!pending.isEmpty()) {
      RelNode node = logical(pending.pop());
      if (seen.add(node)) {
        if (test.test(node)) {
          return true;
        }
        pending.addAll(node.getInputs());
      }
    }
    return false;
  }

  /**
   * Returns whether any call in a plan, or in its sub-queries, is of an operator that passes a
   * test.
   */
  public static boolean anyOperator(RelNode rel, Predicate<SqlOperator> test) {
    boolean[] found = {false};
    RexShuttle finder =
        new RexShuttle() {
          @Override
          public RexNode visitCall(RexCall call) {
            found[0] |= test.test(call.getOperator());
            return super.visitCall(call);
          }

          @Override
          public RexNode visitOver(RexOver over) {
            found[0] |= test.test(over.getAggOperator());
            return super.visitOver(over);
          }

          @Override
          public RexNode visitSubQuery(RexSubQuery subQuery) {
            found[0] |= anyOperator(subQuery.rel, test);
            return super.visitSubQuery(subQuery);
          }
        };
    return any(
        rel,
        node -> {
          node.accept(finder);
          return found[0]
              || (node instanceof Aggregate aggregate
                  && aggregate.getAggCallList().stream()
                      .anyMatch(call -> test.test(call.getAggregation())));
        });
  }

  /** Returns whether a plan gives the same rows each time that one statement runs it. */
  public static boolean isRepeatable(RelNode rel) {
    return !any(rel, node -> node instanceof Sample || node instanceof TableFunctionScan)
        && !anyOperator(rel, operator -> !Safety.isRepeatable(operator));
  }

  /** Returns whether a plan reads a recursive query's table, whose rows change as it iterates. */
  public static boolean readsRecursion(RelNode rel) {
    return any(
        rel,
        node -> {
          RelOptTable table = node.getTable();
          return table != null && table.unwrap(TransientTable.class) != null;
        });
  }

  /** Returns a projection, which names its fields by their positions. */
  public static LogicalProject project(RelNode input, List<RexNode> fields) {
    return project(
        input, fields, RexUtil.createStructType(input.getCluster().getTypeFactory(), fields));
  }

  /** Returns a projection that has exactly the given type. */
  public static LogicalProject project(RelNode input, List<RexNode> fields, RelDataType rowType) {
    List<RexNode> typed = withTypes(input.getCluster().getRexBuilder(), fields, rowType);
    return LogicalProject.create(input, List.of(), typed, rowType, Set.of());
  }

  public static List<RexNode> withTypes(
      RexBuilder rexBuilder, List<RexNode> fields, RelDataType rowType) {
    return IntStream.range(0, fields.size())
        .mapToObj(i -> withType(rexBuilder, fields.get(i), rowType.getFieldList().get(i).getType()))
        .toList();
  }

  public static RexNode withType(RexBuilder rexBuilder, RexNode value, RelDataType type) {
    return value.getType().equals(type) ? value : rexBuilder.makeAbstractCast(type, value, false);
  }

  /** Returns a reference to each field of a node. */
  public static List<RexNode> fields(RelNode rel) {
    return List.copyOf(rel.getCluster().getRexBuilder().identityProjects(rel.getRowType()));
  }

  /** Returns a node's rows that meet all of some conditions. */
  public static RelNode filter(RelNode input, Collection<RexNode> conditions) {
    RexBuilder rexBuilder = input.getCluster().getRexBuilder();
    RexNode condition =
        RexUtil.flatten(rexBuilder, RexUtil.composeConjunction(rexBuilder, conditions));
    return condition.isAlwaysTrue() ? input : LogicalFilter.create(input, condition);
  }

  /** Returns the first node below any filters and projections. */
  public static RelNode bottomOf(RelNode rel) {
    RelNode node = logical(rel);
    for (int i = 0;
        i < MAX_DEPTH && (node instanceof LogicalFilter || node instanceof LogicalProject);
        i++) {
      node = logical(node.getInput(0));
    }
    return node;
  }

  /** Returns a shuttle that gives each field another number, and keeps its type. */
  public static RexShuttle renumber(IntUnaryOperator mapping) {
    return new RexShuttle() {
      @Override
      public RexNode visitInputRef(RexInputRef ref) {
        return new RexInputRef(mapping.applyAsInt(ref.getIndex()), ref.getType());
      }
    };
  }

  /** Replaces each reference to a field with that field's expression. */
  public static RexNode substitute(RexNode expression, List<RexNode> fields) {
    return expression.accept(
        new RexShuttle() {
          @Override
          public RexNode visitInputRef(RexInputRef ref) {
            return fields.get(ref.getIndex());
          }
        });
  }

  /** Returns a node with each input mapped, or the node itself if none has changed. */
  public static RelNode mapInputs(RelNode rel, UnaryOperator<RelNode> function) {
    List<RelNode> inputs = rel.getInputs().stream().map(function).toList();
    return inputs.equals(rel.getInputs()) ? rel : rel.copy(rel.getTraitSet(), inputs);
  }

  /**
   * Returns the collection whose elements a lateral join adds to each row, as an expression of that
   * row; or null if it does anything else.
   */
  public static @Nullable RexNode unnestedBy(Correlate join) {
    RelNode right = join.getRight();
    while (right instanceof Project project
        && RexUtil.isIdentity(project.getProjects(), project.getInput().getRowType())) {
      right = project.getInput();
    }
    if (!(join.getJoinType().projectsRight()
        && right instanceof Uncollect uncollect
        && uncollect.getInput() instanceof Project project
        && project.getProjects().size() == 1
        && project.getInput() instanceof Values values
        && values.getTuples().size() == 1
        && RelOptUtil.InputFinder.bits(project.getProjects(), null).isEmpty()
        && !RexUtil.SubQueryFinder.containsSubQuery(project))) {
      return null;
    }
    return onJoinedRow(join, project.getProjects().get(0));
  }

  /** Returns an expression of a lateral join's right input as one of the join's own rows. */
  public static RexNode onJoinedRow(Correlate join, RexNode expression) {
    int width = join.getLeft().getRowType().getFieldCount();
    return RexUtil.shift(expression, width)
        .accept(
            new RexShuttle() {
              @Override
              public RexNode visitFieldAccess(RexFieldAccess access) {
                return access.getReferenceExpr() instanceof RexCorrelVariable row
                        && row.id.equals(join.getCorrelationId())
                    ? new RexInputRef(access.getField().getIndex(), access.getType())
                    : super.visitFieldAccess(access);
              }
            });
  }

  /** Returns the one JDBC source that holds every table of a plan, or null. */
  public static @Nullable Convention jdbcSource(RelNode rel) {
    Set<@Nullable Convention> conventions = new HashSet<>();
    any(
        rel,
        node -> {
          if (node.getInputs().isEmpty() && !(node instanceof Values)) {
            conventions.add(node.getConvention());
          }
          return conventions.size() > 1;
        });
    return conventions.size() == 1 && conventions.iterator().next() instanceof JdbcConvention jdbc
        ? jdbc
        : null;
  }

  /** Returns the type of a row in which any field may be NULL. */
  public static RelDataType withNullableFields(RelDataTypeFactory types, RelDataType rowType) {
    RelDataTypeFactory.Builder row = types.builder();
    for (RelDataTypeField field : rowType.getFieldList()) {
      row.add(field.getName(), types.enforceTypeWithNullability(field.getType(), true));
    }
    return row.build();
  }
}
