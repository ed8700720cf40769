package org.calcitempc.internal.physical;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexFieldCollation;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexWindow;
import org.apache.calcite.rex.RexWindowBound;
import org.apache.calcite.rex.RexWindowExclusion;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.calcitempc.internal.library.HolisticOperator;
import org.calcitempc.internal.operator.DistinctAggregate;
import org.calcitempc.internal.operator.Frame;
import org.calcitempc.internal.operator.FrameAggregate;
import org.calcitempc.internal.operator.HolisticCall;
import org.calcitempc.internal.operator.Navigation;
import org.calcitempc.internal.operator.Ranking;
import org.calcitempc.internal.operator.WindowFunction;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.rel.CheckedSum;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.statement.Sums;
import org.calcitempc.internal.vector.SortKey;
import org.jspecify.annotations.Nullable;

/**
 * Translates calls of window functions and holistic aggregates, and collects the columns that they
 * need.
 */
final class WindowCalls {
  private final RexBuilder rexBuilder;
  private final RelDataTypeFactory types;
  private final List<RexNode> columns = new ArrayList<>();

  WindowCalls(RexBuilder rexBuilder) {
    this.rexBuilder = rexBuilder;
    this.types = rexBuilder.getTypeFactory();
  }

  List<RexNode> columns() {
    return columns;
  }

  /** Returns the number of the column that holds a value. */
  int column(RexNode value) {
    if (!columns.contains(value)) {
      columns.add(value);
    }
    return columns.indexOf(value);
  }

  static String nameOf(SqlAggFunction function) {
    if (function instanceof HolisticOperator holistic) {
      return holistic.label();
    }
    SqlKind kind = kindOf(function);
    return kind == SqlKind.SUM || kind == SqlKind.SUM0 ? "SUM" : function.getName();
  }

  private static SqlKind kindOf(SqlAggFunction function) {
    if (function instanceof CheckedSum) {
      return function instanceof CheckedSum.OrZero ? SqlKind.SUM0 : SqlKind.SUM;
    }
    return function.getKind();
  }

  /** Returns the function, or null if it is not one that we run. */
  @Nullable WindowFunction function(RexOver over) {
    if (over.getWindow().getExclude() != RexWindowExclusion.EXCLUDE_NO_OTHER) {
      return null;
    }
    List<RexNode> operands = over.getOperands();
    return switch (kindOf(over.getAggOperator())) {
      case ROW_NUMBER -> Ranking.ROW_NUMBER;
      case RANK -> Ranking.RANK;
      case DENSE_RANK -> Ranking.DENSE_RANK;
      case PERCENT_RANK -> Ranking.PERCENT_RANK;
      case CUME_DIST -> Ranking.CUME_DIST;
      case NTILE -> Ranking.ntile(integer(operands.get(0)));
      case LEAD, LAG ->
          Navigation.shift(
              result(over, 0),
              integer(
                  operands.size() > 1
                      ? operands.get(1)
                      : rexBuilder.makeExactLiteral(BigDecimal.ONE)),
              over.getAggOperator().getKind() == SqlKind.LEAD,
              operands.size() > 2 ? OptionalInt.of(result(over, 2)) : OptionalInt.empty(),
              over.ignoreNulls());
      default -> inFrame(over);
    };
  }

  private @Nullable WindowFunction inFrame(RexOver over) {
    Frame.Bound start = bound(over.getWindow(), over.getWindow().getLowerBound());
    Frame.Bound end = bound(over.getWindow(), over.getWindow().getUpperBound());
    if (start == null || end == null) {
      return null;
    }
    Frame frame = new Frame(start, end);
    List<RexNode> operands = over.getOperands();
    SqlKind kind = kindOf(over.getAggOperator());
    return switch (kind) {
      case FIRST_VALUE -> Navigation.first(result(over, 0), frame, over.ignoreNulls());
      case LAST_VALUE -> Navigation.last(result(over, 0), frame, over.ignoreNulls());
      case NTH_VALUE ->
          Navigation.nth(result(over, 0), integer(operands.get(1)), frame, over.ignoreNulls());
      case COUNT -> count(over, frame);
      case MIN, MAX ->
          Fields.isComparable(over.getType())
              ? new FrameAggregate(
                  kind == SqlKind.MIN ? Output.Function.MIN : Output.Function.MAX,
                  OptionalInt.of(result(over, 0)),
                  frame)
              : null;
      case SUM, SUM0 ->
          SqlTypeUtil.isNumeric(over.getType()) && Fields.isComparable(over.getType())
              ? sum(over, frame, kind == SqlKind.SUM0)
              : null;
      default -> {
        HolisticCall call =
            over.isDistinct() && !frame.isPartition()
                ? null
                : holistic(over.getAggOperator(), operands, List.of(), null, over.isDistinct());
        yield call == null ? null : call.over(frame);
      }
    };
  }

  /** Returns the call of a holistic aggregate, or null if it is not one that we run. */
  @Nullable HolisticCall holistic(
      SqlAggFunction function,
      List<RexNode> operands,
      List<SortKey> order,
      @Nullable RexNode filter,
      boolean distinct) {
    HolisticOperator operator = HolisticOperator.of(function, operands.size());
    HolisticCall call =
        operator == null
            ? null
            : operator.bind(rexBuilder, operands, order, filter, distinct, this::column);
    return call != null
            && call.order().stream()
                .allMatch(key -> Fields.isComparable(columns.get(key.column()).getType()))
        ? call
        : null;
  }

  private @Nullable WindowFunction count(RexOver over, Frame frame) {
    List<RexNode> operands = over.getOperands();
    if (operands.size() > 1) {
      return null;
    }
    OptionalInt argument = operands.stream().mapToInt(this::column).findFirst();
    if (!over.isDistinct() || argument.isEmpty()) {
      return new FrameAggregate(Output.Function.COUNT, argument, frame);
    }
    return Fields.isComparable(operands.get(0).getType())
        ? DistinctAggregate.count(argument.getAsInt(), frame)
        : null;
  }

  private WindowFunction sum(RexOver over, Frame frame, boolean emptyIsZero) {
    RelDataType type = over.getType();
    Sums sums = new Sums(Representation.of(type), type, types.getTypeSystem().roundingMode());
    int argument = result(over, 0);
    WindowFunction exact =
        over.isDistinct()
            ? DistinctAggregate.sum(argument, frame)
            : new FrameAggregate(Output.Function.SUM, OptionalInt.of(argument), frame);
    return exact.andThen(column -> sums.sum(column, emptyIsZero));
  }

  /** Returns the column of an operand, in the form of the function's result. */
  private int result(RexOver over, int operand) {
    return column(Fields.heldAs(rexBuilder, over.getOperands().get(operand), over.getType()));
  }

  private int integer(RexNode value) {
    return column(Fields.heldAs(rexBuilder, value, types.createSqlType(SqlTypeName.BIGINT)));
  }

  private Frame.@Nullable Bound bound(RexWindow window, RexWindowBound bound) {
    if (bound.isUnbounded()) {
      return bound.isPreceding() ? Frame.Fixed.FIRST : Frame.Fixed.LAST;
    }
    RexNode offset = bound.getOffset();
    if (offset == null) {
      return window.isRows() ? Frame.Fixed.ROW : Frame.Fixed.PEERS;
    }
    if (window.isRows()) {
      return new Frame.Rows(integer(offset), bound.isPreceding());
    }
    if (window.orderKeys.size() != 1) {
      return null;
    }
    RexFieldCollation order = window.orderKeys.get(0);
    boolean down = bound.isPreceding() != order.getDirection().isDescending();
    RexNode key = order.left;
    RexNode limit;
    if (SqlTypeUtil.isNumeric(key.getType()) && SqlTypeUtil.isNumeric(offset.getType())) {
      limit = shiftedNumber(key, offset, down);
    } else if (SqlTypeUtil.isInterval(offset.getType())
        && (SqlTypeUtil.isDate(key.getType()) || SqlTypeUtil.isTimestamp(key.getType()))) {
      key = SqlTypeUtil.isDate(key.getType()) ? as(key, SqlTypeName.TIMESTAMP) : key;
      limit =
          rexBuilder.makeCall(
              types.createTypeWithNullability(key.getType(), true),
              down ? SqlStdOperatorTable.MINUS_DATE : SqlStdOperatorTable.DATETIME_PLUS,
              List.of(key, offset));
    } else {
      return null;
    }
    return new Frame.Value(column(Fields.heldAs(rexBuilder, key, limit.getType())), column(limit));
  }

  /** Integers are widened first, so that a limit may lie beyond the range of its key. */
  private RexNode shiftedNumber(RexNode key, RexNode offset, boolean down) {
    RexNode wide = key;
    if (SqlTypeUtil.isIntType(key.getType())) {
      wide =
          as(
              key,
              key.getType().getSqlTypeName() == SqlTypeName.BIGINT
                  ? SqlTypeName.DECIMAL
                  : SqlTypeName.BIGINT);
    }
    return rexBuilder.makeCall(
        down ? SqlStdOperatorTable.MINUS : SqlStdOperatorTable.PLUS, wide, offset);
  }

  private RexNode as(RexNode value, SqlTypeName type) {
    return rexBuilder.makeAbstractCast(
        types.createTypeWithNullability(types.createSqlType(type), true), value, false);
  }
}
