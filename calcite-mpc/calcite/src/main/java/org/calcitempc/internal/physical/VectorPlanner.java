package org.calcitempc.internal.physical;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.RepeatUnion;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.TableModify;
import org.apache.calcite.rel.core.TableSpool;
import org.apache.calcite.rel.core.Uncollect;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalCorrelate;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalRepeatUnion;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rel.logical.LogicalValues;
import org.apache.calcite.rel.stream.Delta;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.calcitempc.internal.library.HolisticOperator;
import org.calcitempc.internal.rel.ColumnScan;
import org.calcitempc.internal.rel.EnumerableMaterialize;
import org.calcitempc.internal.rel.EnumerableMultiwayJoin;
import org.calcitempc.internal.rel.LogicalMaterialize;
import org.calcitempc.internal.rel.LogicalMultiwayJoin;
import org.calcitempc.internal.rel.MultiwayJoin;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.rel.VectorRel;
import org.calcitempc.internal.rel.WorkTables;
import org.calcitempc.internal.rex.Safety;
import org.calcitempc.internal.rex.VectorCompiler;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/**
 * Gives each logical node that we can run its physical one. There is only one to give, so nothing
 * is searched. Any other node stays logical, for Calcite's planner to implement between ours.
 */
public final class VectorPlanner {
  /** The recursions that are being planned as ours, and the type of each one's rows. */
  private final Map<List<String>, RelDataType> recursions;

  private VectorPlanner(Map<List<String>, RelDataType> recursions) {
    this.recursions = recursions;
  }

  public static RelNode plan(RelNode logical) {
    // Calcite's rules must see all of a stream's plan, and of a change that a database may make.
    boolean changesAlone =
        logical instanceof TableModify
            && !Rels.any(logical, node -> ColumnScan.tableOf(node) != null);
    return changesAlone || Rels.any(logical, Delta.class::isInstance)
        ? logical
        : new VectorPlanner(Map.of()).convert(logical);
  }

  /** Asks the planner of a plan for the physical forms of the logical inputs of our nodes. */
  public static RelNode requestInputs(RelNode rel) {
    return Rels.mapInputs(
        rel,
        input -> {
          RelNode node = requestInputs(input);
          return rel instanceof VectorRel && !(node instanceof VectorRel)
              ? RelOptRule.convert(
                  node, node.getTraitSet().replace(EnumerableConvention.INSTANCE).simplify())
              : node;
        });
  }

  private RelNode convert(RelNode rel) {
    if (rel.getInputs().isEmpty()) {
      return leaf(rel);
    }
    if (rel instanceof LogicalRepeatUnion union) {
      RelNode recursion = recursion(union);
      if (recursion != null) {
        return recursion;
      }
    }
    List<RelNode> inputs = rel.getInputs().stream().map(this::convert).toList();
    RelNode own = own(rel, inputs);
    if (own != null) {
      return own;
    }

    HolisticOperator stranded = holisticOf(rel);
    if (stranded != null) {
      throw new MpcException(
          stranded.label()
              + (rel instanceof Aggregate
                  ? " cannot read rows that have a ROW field, or be grouped or ordered by a list"
                  : " in a window needs a frame without EXCLUDE, and the whole partition for DISTINCT. Nor can it share a select list with a ROW field, or with a window that only Calcite runs"));
    }
    // Calcite reads a table or literals as well by itself.
    List<RelNode> rows = new ArrayList<>(inputs);
    for (int i = 0; i < rows.size(); i++) {
      if (rel.getInput(i).getInputs().isEmpty() && WorkTables.nameOf(rel.getInput(i)) == null) {
        rows.set(i, rel.getInput(i));
      }
    }
    return rows.equals(rel.getInputs()) ? rel : rel.copy(rel.getTraitSet(), rows);
  }

  private RelNode leaf(RelNode rel) {
    RelOptTable columns = ColumnScan.tableOf(rel);
    if (columns != null) {
      return new ColumnScan(rel.getCluster(), columns);
    }
    List<String> name = WorkTables.nameOf(rel);
    RelDataType type = name == null ? null : recursions.get(name);
    if (type != null && canConvert(type, rel.getRowType())) {
      RelOptTable table = requireNonNull(rel.getTable());
      return Fields.heldAs(new WorkTableScan(rel.getCluster(), table, type), rel.getRowType());
    }
    return rel instanceof LogicalValues values && hasNoRecords(rel)
        ? new VectorValues(values)
        : rel;
  }

  /** Returns our node for a logical one, or null. */
  private static @Nullable RelNode own(RelNode rel, List<RelNode> inputs) {
    if (rel instanceof LogicalMultiwayJoin join) {
      return EnumerableMultiwayJoin.create(join, inputs);
    }
    RelNode input = inputs.get(0);
    if (rel instanceof LogicalMaterialize shared) {
      return WorkTables.readBy(rel).isEmpty()
          ? new EnumerableMaterialize(input, shared.number())
          : input;
    }
    // What only passes rows on is not worth turning Calcite's rows into vectors for.
    boolean hasVectors = inputs.stream().anyMatch(VectorRel.class::isInstance);
    if (!hasNoRecords(rel) || !inputs.stream().allMatch(VectorPlanner::hasNoRecords)) {
      return null;
    } else if (!hasVectors && isOfOneSource(rel) && holisticOf(rel) == null) {
      return null;
    } else if (rel instanceof LogicalAggregate aggregate) {
      return VectorGroups.of(aggregate, input);
    } else if (rel instanceof Uncollect uncollect) {
      return hasVectors ? VectorUnnest.of(uncollect, input) : null;
    } else if (rel instanceof LogicalCorrelate join) {
      return input instanceof VectorRel
          ? VectorUnnest.of(join, input, VectorPlanner::canRun)
          : null;
    } else if (rel instanceof LogicalFilter filter) {
      RexNode condition = filter.getCondition();
      return hasVectors && canRun(condition) ? VectorCalc.filter(input, condition) : null;
    } else if (rel instanceof LogicalProject project && project.containsOver()) {
      return WindowPlanner.plan(project, input, VectorPlanner::canRun);
    } else if (rel instanceof LogicalProject project) {
      return hasVectors && project.getProjects().stream().allMatch(VectorPlanner::canRun)
          ? VectorCalc.project(input, project.getProjects(), rel.getRowType())
          : null;
    } else if (rel instanceof LogicalSort sort) {
      return hasVectors || !sort.getCollation().getKeys().isEmpty() ? sort(sort, input) : null;
    } else if (rel instanceof SetOp setOp && rel.getConvention() == Convention.NONE) {
      boolean streams = setOp.kind == SqlKind.UNION && setOp.all;
      return (streams ? hasVectors : Fields.areComparable(rel.getRowType()))
          ? setOp(setOp, inputs)
          : null;
    }
    return null;
  }

  /** Returns an aggregate of a node that Calcite has no code for, or null. */
  private static @Nullable HolisticOperator holisticOf(RelNode rel) {
    List<SqlAggFunction> functions = new ArrayList<>();
    if (rel instanceof Aggregate aggregate) {
      aggregate.getAggCallList().forEach(call -> functions.add(call.getAggregation()));
    }
    rel.accept(
        new RexShuttle() {
          @Override
          public RexNode visitOver(RexOver over) {
            functions.add(over.getAggOperator());
            return over;
          }
        });
    return functions.stream()
        .filter(HolisticOperator.class::isInstance)
        .map(HolisticOperator.class::cast)
        .findFirst()
        .orElse(null);
  }

  private static @Nullable RelNode sort(Sort sort, RelNode input) {
    List<RelDataTypeField> fields = sort.getRowType().getFieldList();
    return sort.getCollation().getKeys().stream()
                .allMatch(key -> Fields.isComparable(fields.get(key).getType()))
            && VectorSort.supports(sort.offset)
            && VectorSort.supports(sort.fetch)
        ? new VectorSort(
            VectorSort.announce(sort, input), sort.getCollation(), sort.offset, sort.fetch)
        : null;
  }

  private static RelNode setOp(SetOp setOp, List<RelNode> inputs) {
    RelDataType type = setOp.getRowType();
    return new VectorSetOp(
        inputs.stream().map(input -> Fields.heldAs(input, type)).toList(),
        setOp.kind,
        setOp.all,
        type);
  }

  /** Returns our node for a recursion, unless one of Calcite's would read its work table. */
  private @Nullable RelNode recursion(RepeatUnion union) {
    List<String> name = WorkTables.nameOf(union);
    RelDataType type = union.getRowType();
    if (name == null
        || !(union.getSeedRel() instanceof TableSpool seed)
        || !(union.getIterativeRel() instanceof TableSpool step)
        || !(union.all ? hasNoRecords(union) : Fields.areComparable(type))) {
      return null;
    }
    Map<List<String>, RelDataType> inner = new HashMap<>(recursions);
    inner.put(name, type);
    RelNode ownStep = new VectorPlanner(inner).convert(step.getInput());
    if (Rels.any(
        ownStep, node -> !(node instanceof VectorRel) && WorkTables.readBy(node).contains(name))) {
      return null;
    }
    return new VectorRecursion(
        union,
        Fields.heldAs(convert(seed.getInput()), type),
        Fields.heldAs(keepFixedInputs(ownStep), type));
  }

  /** Has what a step reads besides work tables computed once, and not at each step. */
  private static RelNode keepFixedInputs(RelNode rel) {
    if (!WorkTables.readBy(rel).isEmpty()) {
      return Rels.mapInputs(rel, VectorPlanner::keepFixedInputs);
    }
    boolean held =
        rel instanceof EnumerableMaterialize
            || (rel instanceof VectorRel && rel.getInputs().isEmpty());
    return held || !Rels.isRepeatable(rel) ? rel : new EnumerableMaterialize(rel, 0);
  }

  /** Returns whether a recursion's rows can be given the type that its step reads, or else fail. */
  private static boolean canConvert(RelDataType rows, RelDataType read) {
    return IntStream.range(0, rows.getFieldCount())
        .allMatch(
            i -> {
              RelDataType from = rows.getFieldList().get(i).getType();
              RelDataType to = read.getFieldList().get(i).getType();
              return Fields.fits(from, to)
                  || (SqlTypeUtil.isIntType(from) && SqlTypeUtil.isIntType(to));
            });
  }

  /** Only Calcite's generated code has the row of a correlation. */
  private static boolean canRun(RexNode expression) {
    return VectorCompiler.supports(expression) && !RexUtil.containsCorrelation(expression);
  }

  private static boolean hasNoRecords(RelNode rel) {
    return rel.getRowType().getFieldList().stream().allMatch(f -> Safety.isFlat(f.getType()));
  }

  /** Returns whether all the tables of a plan are in one other system, which may run it whole. */
  private static boolean isOfOneSource(RelNode rel) {
    Set<@Nullable Convention> conventions = new HashSet<>();
    return !Rels.any(
        rel,
        node -> {
          if (node.getInputs().isEmpty() && !(node instanceof Values)) {
            conventions.add(node.getConvention());
          }
          return node instanceof MultiwayJoin
              || conventions.size() > 1
              || conventions.contains(Convention.NONE)
              || conventions.contains(EnumerableConvention.INSTANCE);
        });
  }
}
