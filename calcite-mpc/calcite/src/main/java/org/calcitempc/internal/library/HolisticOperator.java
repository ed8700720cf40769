package org.calcitempc.internal.library;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.OperandTypes;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.util.Optionality;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.operator.HolisticCall;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.SortKey;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Holistic} aggregate with its clauses. The keys of its ORDER BY, and the FILTER of a
 * window, are further operands: Calcite's windows have neither, and its decorrelator loses the
 * order.
 */
public final class HolisticOperator extends SqlAggFunction {
  private final Holistic function;
  private final int arity;

  /** Their columns are the numbers of operands. */
  private final List<SortKey> order;

  private final boolean filtered;

  HolisticOperator(Holistic function, int arity) {
    this(function, arity, List.of(), false);
  }

  /**
   * Creates an operator.
   *
   * @param arity how many operands are arguments
   * @param filtered whether the last operand is a condition
   */
  HolisticOperator(Holistic function, int arity, List<SortKey> order, boolean filtered) {
    super(
        name(function, order, filtered),
        null,
        SqlKind.OTHER_FUNCTION,
        call -> function.type(call.getTypeFactory(), call.getOperandType(0)),
        (call, returned, types) -> function.signature.infer(call, types),
        OperandTypes.VARIADIC,
        SqlFunctionCategory.SYSTEM,
        false,
        false,
        Optionality.FORBIDDEN);
    this.function = function;
    this.arity = arity;
    this.order = order;
    this.filtered = filtered;
  }

  /** Calcite tells operators apart by their names. */
  private static String name(Holistic function, List<SortKey> order, boolean filtered) {
    StringBuilder name = new StringBuilder(function.name());
    for (SortKey key : order) {
      name.append(key.descending() ? "$DESC" : "$ASC")
          .append(key.nullsFirst() ? "_NULLS_FIRST" : "");
    }
    return name.append(filtered ? "$FILTER" : "").toString();
  }

  /** Returns ours for a function, which may be one of Calcite's; or null. */
  public static @Nullable HolisticOperator of(SqlAggFunction function, int operands) {
    if (function instanceof HolisticOperator own) {
      return own;
    }
    return switch (function.getKind()) {
      case LISTAGG ->
          function.equals(SqlStdOperatorTable.LISTAGG)
              ? new HolisticOperator(Holistic.STRING_AGG, operands)
              : null;
      case MODE -> new HolisticOperator(Holistic.MODE, operands);
      case ARG_MIN -> new HolisticOperator(Holistic.ARG_MIN, operands);
      case ARG_MAX -> new HolisticOperator(Holistic.ARG_MAX, operands);
      default -> null;
    };
  }

  /** Returns the name that SQL has for the function. */
  public String label() {
    return function == Holistic.COMOMENT ? "COVARIANCE" : function.name();
  }

  @Override
  public boolean skipsNullInputs() {
    return !function.keepsNulls();
  }

  @Override
  public RelDataType deriveType(SqlValidator validator, SqlValidatorScope scope, SqlCall call) {
    List<RelDataType> types =
        call.getOperandList().stream().map(e -> validator.deriveType(scope, e)).toList();
    if (!function.signature.accepts(types.subList(0, arity), false)) {
      throw new MpcException(
          "Cannot apply %s to %s. Supported form: %s"
              .formatted(function, types.subList(0, arity), function.signature.describe(label())));
    }
    if (filtered && !SqlTypeUtil.isBoolean(Util.last(types))) {
      throw new MpcException("FILTER clause must be a condition");
    }
    return validateOperands(validator, scope, call);
  }

  /**
   * Returns what computes a call.
   *
   * @param within the order that Calcite keeps beside the operands, on columns
   * @param filter the condition that Calcite keeps beside them, or null
   * @param column gives the number of a column that holds a value
   */
  public HolisticCall bind(
      RexBuilder rexBuilder,
      List<RexNode> operands,
      List<SortKey> within,
      @Nullable RexNode filter,
      boolean distinct,
      ToIntFunction<RexNode> column) {
    Calls calls = new Calls(rexBuilder);
    List<Integer> arguments =
        function.arguments(calls, operands.subList(0, arity)).stream()
            .map(column::applyAsInt)
            .toList();
    List<Integer> required = new ArrayList<>(function.keepsNulls() ? List.of() : arguments);
    Stream.of(filter, filtered ? Util.last(operands) : null)
        .filter(Objects::nonNull)
        .forEach(
            condition ->
                required.add(
                    column.applyAsInt(calls.when(condition, rexBuilder.makeLiteral(true)))));
    List<SortKey> keys = new ArrayList<>();
    if (function == Holistic.ARG_MIN || function == Holistic.ARG_MAX) {
      keys.add(new SortKey(arguments.get(1), function == Holistic.ARG_MAX, false));
    }
    if (function.isQuantile()) {
      keys.add(new SortKey(arguments.get(0), !order.isEmpty() && order.get(0).descending(), false));
    } else {
      for (SortKey key : order) {
        keys.add(
            new SortKey(
                column.applyAsInt(operands.get(key.column())), key.descending(), key.nullsFirst()));
      }
      keys.addAll(within);
    }
    return new HolisticCall(
        function.fold(operands.get(0).getType()), arguments, required, keys, distinct);
  }
}
