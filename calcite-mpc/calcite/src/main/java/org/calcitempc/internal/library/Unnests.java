package org.calcitempc.internal.library;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Uncollect;
import org.apache.calcite.rel.logical.LogicalCorrelate;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalValues;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.rex.RowOperator;
import org.calcitempc.internal.rex.Safety;
import org.calcitempc.internal.runtime.MpcException;

/** Gives {@code unnest} in a select list, and a series in FROM, the form of Calcite's UNNEST. */
public final class Unnests {
  /** Stands for each element of a list, until {@link #expand} replaces it. */
  private static final SqlOperator ELEMENTS =
      new SqlFunction(
          "UNNEST", SqlKind.OTHER_FUNCTION, null, null, null, SqlFunctionCategory.SYSTEM) {
        @Override
        public boolean isDeterministic() {
          return false;
        }
      };

  static final LibraryFunction FUNCTION =
      LibraryFunction.of(
          "UNNEST",
          List.of(Argument.LIST),
          1,
          call -> elementType(call.getTypeFactory(), call.getOperandType(0)),
          (calls, e) ->
              calls
                  .rexBuilder()
                  .makeCall(elementType(calls.types(), e.get(0).getType()), ELEMENTS, e));

  private static final RowOperator LONGER =
      LibraryFunction.total("$LONGER", v -> Math.max((long) v[0], (long) v[1]));

  private Unnests() {}

  private static RelDataType elementType(RelDataTypeFactory types, RelDataType list) {
    if (!Safety.isFlat(list)) {
      throw new MpcException("UNNEST in a select list cannot take " + list + "; put it in FROM");
    }
    if (SqlTypeUtil.isNull(list)) {
      throw new MpcException("UNNEST needs a list of some type, as in NULL::INTEGER[]");
    }
    return types.createTypeWithNullability(ListLibrary.elementOf(list), true);
  }

  /**
   * Returns an item of FROM that is a series as an UNNEST, and any other as it is. Its column has
   * the function's name, as in DuckDB, or the table's, as in PostgreSQL.
   *
   * @param mentioned tells whether the statement has an identifier
   */
  static SqlNode inFrom(SqlCall item, Library library, Predicate<String> mentioned) {
    boolean aliased = item.getKind() == SqlKind.AS;
    SqlNode table = aliased ? item.operand(0) : item;
    table = table.getKind() == SqlKind.LATERAL ? ((SqlCall) table).operand(0) : table;
    if (table.getKind() != SqlKind.COLLECTION_TABLE
        || !(((SqlCall) table).operand(0) instanceof SqlCall series)) {
      return item;
    }
    String name = series.getOperator().getName().toLowerCase(Locale.ROOT);
    if (!library.isAny(series.getOperator(), Series.NAMES)) {
      return item;
    }
    SqlParserPos position = item.getParserPosition();
    List<SqlNode> operands =
        new ArrayList<>(
            aliased ? item.getOperandList() : List.of(item, new SqlIdentifier(name, position)));
    operands.set(0, SqlStdOperatorTable.UNNEST.createCall(position, series));
    if (operands.size() == 2 && mentioned.test(name)) {
      operands.add(new SqlIdentifier(name, position));
    }
    return SqlStdOperatorTable.AS.createCall(position, operands);
  }

  /** Returns whether a call is one that {@link #expand} must replace. */
  public static boolean isUnnest(SqlNode node) {
    return node instanceof SqlCall call && call.getOperator().equals(FUNCTION);
  }

  /** Replaces the calls of {@code unnest} in the plan of a SELECT. */
  public static RelNode expand(RelNode rel) {
    RelNode node = Rels.mapInputs(rel, Unnests::expand);
    if (node instanceof Project project
        && project.getProjects().stream().anyMatch(Unnests::hasUnnest)) {
      return joinElements(project);
    }
    node.accept(
        new RexShuttle() {
          @Override
          public RexNode visitCall(RexCall call) {
            return refuseIfAny(call);
          }
        });
    return node;
  }

  /**
   * As {@link #expand(RelNode)}, for the input of an aggregate, of which only keys may be calls.
   */
  public static RelNode expand(RelNode input, ImmutableBitSet keys) {
    for (int i = 0; input instanceof Project project && i < project.getProjects().size(); i++) {
      if (!keys.get(i)) {
        refuseIfAny(project.getProjects().get(i));
      }
    }
    return expand(input);
  }

  private static boolean hasUnnest(RexNode node) {
    return RexUtil.findOperatorCall(ELEMENTS, node) != null;
  }

  private static RexNode refuseIfAny(RexNode node) {
    if (hasUnnest(node)) {
      throw new MpcException(
          "UNNEST may stand in FROM or in a select list, but not in a condition, an aggregate or a window");
    }
    return node;
  }

  /** Computes the lists, and all that belongs to an input row, below the join with the elements. */
  private static RelNode joinElements(Project project) {
    List<RexNode> below = new ArrayList<>();
    List<RexNode> lists = new ArrayList<>();
    UnaryOperator<RexNode> field =
        value -> {
          if (!below.contains(value)) {
            below.add(value);
          }
          return new RexInputRef(below.indexOf(value), value.getType());
        };
    List<RexNode> above =
        new RexShuttle() {
          @Override
          public RexNode visitCall(RexCall call) {
            if (!call.getOperator().equals(ELEMENTS)) {
              return super.visitCall(call);
            }
            RexNode list = field.apply(call.getOperands().get(0));
            if (!lists.contains(list)) {
              lists.add(list);
            }
            return call.clone(call.getType(), List.of(list));
          }

          @Override
          public RexNode visitInputRef(RexInputRef ref) {
            return field.apply(ref);
          }

          @Override
          public RexNode visitOver(RexOver over) {
            return field.apply(refuseIfAny(over));
          }

          @Override
          public RexNode visitSubQuery(RexSubQuery query) {
            return field.apply(refuseIfAny(query));
          }
        }.apply(project.getProjects());
    Calls calls = new Calls(project.getCluster().getRexBuilder());
    RelNode rows =
        expand(
            LogicalProject.create(
                project.getInput(),
                List.of(),
                below,
                RexUtil.createStructType(calls.types(), below),
                project.getVariablesSet()));
    RelNode joined = withElements(rows, lists.size() == 1 ? lists.get(0) : positions(calls, lists));
    RexNode element = Util.last(Rels.fields(joined));
    List<RexNode> fields =
        new RexShuttle() {
          @Override
          public RexNode visitCall(RexCall call) {
            if (!call.getOperator().equals(ELEMENTS)) {
              return super.visitCall(call);
            }
            return lists.size() == 1
                ? Rels.withType(calls.rexBuilder(), element, call.getType())
                : calls
                    .rexBuilder()
                    .makeCall(
                        call.getType(),
                        ListLibrary.EXTRACT,
                        List.of(call.getOperands().get(0), element));
          }
        }.apply(above);
    return Rels.project(joined, fields, project.getRowType()).withHints(project.getHints());
  }

  /** Several lists are read side by side, up to the end of the longest. */
  private static RexNode positions(Calls calls, List<RexNode> lists) {
    RexNode longest = calls.number(0);
    for (RexNode list : lists) {
      longest =
          calls.strict(
              LONGER,
              SqlTypeName.BIGINT,
              List.of(
                  longest,
                  calls.call(
                      SqlStdOperatorTable.COALESCE,
                      calls.as(
                          SqlTypeName.BIGINT, calls.call(SqlStdOperatorTable.CARDINALITY, list)),
                      calls.number(0))));
    }
    RelDataType type =
        calls.types().createArrayType(calls.types().createSqlType(SqlTypeName.BIGINT), -1);
    return calls.strict(Series.INCLUSIVE, type, List.of(calls.number(1), longest));
  }

  /** Joins each row with the elements of a list that is made of its fields. */
  private static RelNode withElements(RelNode rows, RexNode list) {
    RelOptCluster cluster = rows.getCluster();
    CorrelationId id = cluster.createCorrel();
    RexNode row = cluster.getRexBuilder().makeCorrel(rows.getRowType(), id);
    List<RexNode> fields =
        IntStream.range(0, rows.getRowType().getFieldCount())
            .mapToObj(i -> cluster.getRexBuilder().makeFieldAccess(row, i))
            .toList();
    RelNode oneList =
        Rels.project(LogicalValues.createOneRow(cluster), List.of(Rels.substitute(list, fields)));
    RelNode elements = Uncollect.create(oneList.getTraitSet(), oneList, false, List.of());
    return LogicalCorrelate.create(
        rows, elements, List.of(), id, RelOptUtil.InputFinder.bits(list), JoinRelType.INNER);
  }
}
