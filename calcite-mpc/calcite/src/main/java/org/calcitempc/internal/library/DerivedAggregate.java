package org.calcitempc.internal.library;

import static org.apache.calcite.sql.fun.SqlStdOperatorTable.COUNT;
import static org.apache.calcite.sql.fun.SqlStdOperatorTable.DIVIDE;
import static org.apache.calcite.sql.fun.SqlStdOperatorTable.MINUS;
import static org.apache.calcite.sql.fun.SqlStdOperatorTable.MULTIPLY;
import static org.apache.calcite.sql.fun.SqlStdOperatorTable.SUM;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.OperandTypes;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlOperandTypeChecker;
import org.apache.calcite.sql.type.SqlReturnTypeInference;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeTransforms;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.util.Optionality;
import org.calcitempc.internal.rex.KeyTypes;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.rex.RowOperator;
import org.jspecify.annotations.Nullable;

/** An aggregate that is a formula of others. {@link AggregateExpansion} takes it out of a plan. */
final class DerivedAggregate extends SqlAggFunction {
  /** The product of two numbers of so many digits fits a decimal. */
  private static final int EXACT_DIGITS = 19;

  private static final Map<String, DerivedAggregate> BY_NAME =
      Stream.of(
              new DerivedAggregate(
                  "COUNT_IF", ReturnTypes.BIGINT, OperandTypes.BOOLEAN, DerivedAggregate::countIf),
              ofOne("VAR_POP", Pairs::population),
              ofOne("VAR_SAMP", Pairs::sample),
              ofOne("VARIANCE", Pairs::sample),
              ofOne("STDDEV_POP", p -> p.root(p.population())),
              ofOne("STDDEV_SAMP", p -> p.root(p.sample())),
              ofOne("STDDEV", p -> p.root(p.sample())),
              ofTwo("COVAR_POP", Pairs::population),
              ofTwo("COVAR_SAMP", Pairs::sample),
              ofTwo("CORR", Pairs::correlation),
              ofTwo("REGR_AVGX", p -> p.mean(p.x())),
              ofTwo("REGR_AVGY", p -> p.mean(p.y())),
              ofTwo("REGR_SXX", p -> p.comoment(p.x(), p.x())),
              ofTwo("REGR_SYY", p -> p.comoment(p.y(), p.y())),
              ofTwo("REGR_SXY", p -> p.comoment(p.x(), p.y())),
              ofTwo("REGR_SLOPE", Pairs::slope),
              ofTwo("REGR_INTERCEPT", Pairs::intercept),
              ofTwo("REGR_R2", Pairs::determination))
          .collect(Collectors.toUnmodifiableMap(SqlOperator::getName, function -> function));

  /** For a window of BIGINTs, whose average always fits its type though their sum may not. */
  static final DerivedAggregate WIDE_MEAN = ofOne("AVG", p -> p.mean(p.x()));

  private static final DerivedAggregate MEAN_TIME =
      new DerivedAggregate(
          "AVG",
          call -> Holistic.MEDIAN.type(call.getTypeFactory(), call.getOperandType(0)),
          OperandTypes.ANY,
          (totals, e) -> ofTimes(totals, e.get(0), true));

  private static final DerivedAggregate TOTAL_TIME =
      new DerivedAggregate(
          "SUM",
          ReturnTypes.ARG0,
          OperandTypes.ANY,
          (totals, e) -> ofTimes(totals, e.get(0), false));

  /** Gives a time as a decimal. */
  private static final RowOperator MILLIS = LibraryFunction.total("$MILLIS", v -> v[0]);

  /** Of a sum of milliseconds, a count, and how many decimal places to keep. */
  private static final RowOperator MEAN =
      LibraryFunction.total(
          "$MEAN",
          v ->
              ((BigDecimal) v[0])
                  .divide(
                      BigDecimal.valueOf((long) v[1]), (int) (long) v[2], RoundingMode.HALF_UP));

  private final BiFunction<Totals, List<RexNode>, RexNode> formula;

  /**
   * Gives other aggregates of the same rows.
   *
   * @param distinct whether each reads only the distinct values of its arguments
   */
  record Totals(
      Calls calls, boolean distinct, BiFunction<SqlAggFunction, List<RexNode>, RexNode> aggregate) {
    RexNode of(SqlAggFunction function, RexNode... arguments) {
      return aggregate.apply(function, List.of(arguments));
    }
  }

  private DerivedAggregate(
      String name,
      SqlReturnTypeInference type,
      SqlOperandTypeChecker operands,
      BiFunction<Totals, List<RexNode>, RexNode> formula) {
    super(
        name,
        null,
        SqlKind.OTHER_FUNCTION,
        type.andThen(SqlTypeTransforms.FORCE_NULLABLE),
        null,
        operands,
        SqlFunctionCategory.SYSTEM,
        false,
        false,
        Optionality.FORBIDDEN);
    this.formula = formula;
  }

  static Stream<SqlOperator> functions() {
    return BY_NAME.values().stream().map(SqlOperator.class::cast);
  }

  /**
   * Returns ours in place of an aggregate of Calcite's, or null. Calcite cannot add times, and its
   * variances lose digits.
   */
  static @Nullable DerivedAggregate replacing(
      SqlCall call, Function<SqlNode, RelDataType> typeOf, RelDataTypeFactory types) {
    boolean variance = call.isA(SqlKind.AVG_AGG_FUNCTIONS) && call.getKind() != SqlKind.AVG;
    if ((call.getFunctionQuantifier() != null && !variance)
        || types.getTypeSystem().getMaxPrecision(SqlTypeName.DECIMAL) < 2 * EXACT_DIGITS) {
      return null;
    }
    DerivedAggregate named = BY_NAME.get(call.getOperator().getName());
    if (call.operandCount() != 1
        || !(call.isA(SqlKind.AVG_AGG_FUNCTIONS) || call.getKind() == SqlKind.SUM)) {
      return call.isA(SqlKind.COVAR_AVG_AGG_FUNCTIONS) ? named : null;
    }
    RelDataType type = typeOf.apply(call.operand(0));
    boolean duration = Representation.of(type).form() == Representation.Form.DURATION;
    return switch (call.getKind()) {
      case SUM -> duration ? TOTAL_TIME : null;
      case AVG -> duration || SqlTypeUtil.isDatetime(type) ? MEAN_TIME : null;
      default -> SqlTypeUtil.isNumeric(type) ? named : null;
    };
  }

  private static RexNode ofTimes(Totals totals, RexNode time, boolean mean) {
    Calls calls = totals.calls();
    RelDataType type = Holistic.MEDIAN.type(calls.types(), time.getType());
    RelDataType decimal =
        calls.types().createSqlType(SqlTypeName.DECIMAL, 2 * EXACT_DIGITS, Calls.MICRO_DIGITS);
    RexNode millis = calls.strict(MILLIS, decimal, List.of(calls.cast(type, time)));
    RexNode count = mean ? totals.of(COUNT, millis) : calls.number(1);
    RexNode digits = calls.number(Representation.of(type).scale());
    return calls.rexBuilder().makeCall(type, MEAN, List.of(totals.of(SUM, millis), count, digits));
  }

  private static boolean isExact(RelDataType type) {
    return KeyTypes.isInteger(type)
        || (SqlTypeUtil.isDecimal(type) && type.getPrecision() <= EXACT_DIGITS);
  }

  private static DerivedAggregate ofOne(String name, Function<Pairs, RexNode> formula) {
    return new DerivedAggregate(
        name,
        ReturnTypes.DOUBLE,
        OperandTypes.NUMERIC,
        (totals, e) -> formula.apply(new Pairs(totals, e.get(0), e.get(0))));
  }

  private static DerivedAggregate ofTwo(String name, Function<Pairs, RexNode> formula) {
    return new DerivedAggregate(
        name,
        ReturnTypes.DOUBLE,
        OperandTypes.NUMERIC_NUMERIC,
        (totals, e) ->
            formula.apply(
                new Pairs(
                    totals,
                    paired(totals.calls(), e.get(0), e.get(1)),
                    paired(totals.calls(), e.get(1), e.get(0)))));
  }

  private static RexNode paired(Calls calls, RexNode value, RexNode other) {
    return other.getType().isNullable()
        ? calls.when(calls.call(SqlStdOperatorTable.IS_NOT_NULL, other), value)
        : value;
  }

  private static RexNode countIf(Totals totals, List<RexNode> operands) {
    Calls calls = totals.calls();
    RexNode condition = calls.as(SqlTypeName.BOOLEAN, operands.get(0));
    RexNode zero =
        calls.when(calls.call(SqlStdOperatorTable.IS_NOT_NULL, condition), calls.number(0));
    return totals.of(SUM, calls.call(SqlStdOperatorTable.CASE, condition, calls.number(1), zero));
  }

  RexNode expand(Totals totals, List<RexNode> operands) {
    return formula.apply(totals, operands);
  }

  @Override
  public boolean isQuantifierAllowed() {
    // Those of one number.
    return getOperandTypeChecker() == OperandTypes.NUMERIC;
  }

  /** Calcite would look the name up again, and might find a function of its own. */
  @Override
  public RelDataType deriveType(SqlValidator validator, SqlValidatorScope scope, SqlCall call) {
    call.getOperandList().forEach(operand -> validator.deriveType(scope, operand));
    return validateOperands(validator, scope, call);
  }

  /** The statistics of two values, of which both or neither are NULL. */
  private record Pairs(Totals totals, RexNode y, RexNode x) {
    private RexNode call(SqlOperator operator, RexNode... operands) {
      return totals.calls().call(operator, operands);
    }

    private RexNode real(RexNode value) {
      return totals.calls().as(SqlTypeName.DOUBLE, value);
    }

    private RexNode count() {
      return real(totals.of(COUNT, x));
    }

    /** Returns a value in a type whose sums do not overflow. */
    private RexNode wide(RexNode value) {
      RelDataType type = value.getType();
      RelDataTypeFactory types = totals.calls().types();
      if (!isExact(x.getType()) || !isExact(y.getType())) {
        return real(value);
      }
      return totals
          .calls()
          .cast(types.createTypeWithNullability(types.decimalOf(type), type.isNullable()), value);
    }

    RexNode mean(RexNode value) {
      return call(DIVIDE, real(totals.of(SUM, wide(value))), count());
    }

    /** Returns the sum of the products of two values' distances from their means. */
    RexNode comoment(RexNode first, RexNode second) {
      RexNode a = wide(first);
      RexNode b = wide(second);
      if (!totals.distinct() && SqlTypeUtil.isDecimal(a.getType())) {
        return Comoments.ofDecimals(totals, a, b);
      }
      return !totals.distinct() && x.equals(y)
          ? Comoments.ofDouble(totals, a)
          : totals.of(new HolisticOperator(Holistic.COMOMENT, 2), real(a), real(b));
    }

    RexNode population() {
      return call(DIVIDE, comoment(x, y), count());
    }

    RexNode sample() {
      return call(DIVIDE, comoment(x, y), nonZero(call(MINUS, count(), totals.calls().real(1))));
    }

    RexNode root(RexNode value) {
      return call(SqlStdOperatorTable.POWER, value, totals.calls().real(0.5));
    }

    RexNode correlation() {
      return call(DIVIDE, comoment(x, y), root(call(MULTIPLY, comoment(x, x), comoment(y, y))));
    }

    RexNode slope() {
      return call(DIVIDE, comoment(x, y), comoment(x, x));
    }

    RexNode intercept() {
      RexNode slope = call(DIVIDE, comoment(x, y), nonZero(comoment(x, x)));
      return call(MINUS, mean(y), call(MULTIPLY, slope, mean(x)));
    }

    /** A line that is level explains all there is to explain. */
    RexNode determination() {
      Calls calls = totals.calls();
      RexNode squared =
          call(
              SqlStdOperatorTable.CASE,
              call(SqlStdOperatorTable.EQUALS, comoment(y, y), calls.real(0)),
              calls.real(1),
              call(MULTIPLY, correlation(), correlation()));
      return calls.when(
          call(SqlStdOperatorTable.NOT_EQUALS, comoment(x, x), calls.real(0)), squared);
    }

    private RexNode nonZero(RexNode value) {
      Calls calls = totals.calls();
      return calls.when(call(SqlStdOperatorTable.NOT_EQUALS, value, calls.real(0)), value);
    }
  }
}
