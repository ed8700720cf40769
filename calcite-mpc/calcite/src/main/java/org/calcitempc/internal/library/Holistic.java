package org.calcitempc.internal.library;

import static org.calcitempc.internal.library.Argument.ANY;
import static org.calcitempc.internal.library.Argument.MEASURED;
import static org.calcitempc.internal.library.Argument.NUMBER;
import static org.calcitempc.internal.library.Argument.ORDERED;
import static org.calcitempc.internal.library.Argument.PRINTED;
import static org.calcitempc.internal.library.Argument.TEXT;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.calcitempc.internal.operator.Fold;
import org.calcitempc.internal.operator.Folds;
import org.calcitempc.internal.rex.Representation;

/** The aggregates that read the rows of a group one by one, and what each makes of its operands. */
enum Holistic {
  STRING_AGG(1, PRINTED, TEXT),
  ARRAY_AGG(1, ANY),
  MEDIAN(1, ORDERED),
  QUANTILE_CONT(2, MEASURED, NUMBER),
  QUANTILE_DISC(2, ORDERED, NUMBER),
  MODE(1, ORDERED),
  ARG_MIN(2, ANY, ORDERED),
  ARG_MAX(2, ANY, ORDERED),
  FIRST(1, ANY),
  LAST(1, ANY),
  ANY_VALUE(1, ANY),
  PRODUCT(1, NUMBER),
  /** The sum of the products of two values' distances from their means. SQL cannot name it. */
  COMOMENT(2, NUMBER, NUMBER);

  static final Set<String> NAMES =
      Stream.of(values())
          .filter(function -> function != COMOMENT)
          .map(Holistic::name)
          .collect(Collectors.toUnmodifiableSet());

  @SuppressWarnings("ImmutableEnumChecker") // Its list is immutable.
  final Signature signature;

  Holistic(int required, Argument... arguments) {
    signature = new Signature(List.of(arguments), required);
  }

  boolean keepsNulls() {
    return this == ARRAY_AGG || this == FIRST || this == LAST;
  }

  boolean isQuantile() {
    return this == MEDIAN || this == QUANTILE_CONT || this == QUANTILE_DISC;
  }

  private boolean interpolates(RelDataType value) {
    return this == QUANTILE_CONT || (this == MEDIAN && MEASURED.accepts(value));
  }

  /** Returns the type of the result, given that of the first argument. */
  RelDataType type(RelDataTypeFactory types, RelDataType value) {
    RelDataType type =
        switch (this) {
          case STRING_AGG -> types.createSqlType(SqlTypeName.VARCHAR);
          case ARRAY_AGG -> types.createArrayType(value, -1);
          case PRODUCT, COMOMENT -> types.createSqlType(SqlTypeName.DOUBLE);
          default -> interpolates(value) ? between(types, value) : value;
        };
    return types.createTypeWithNullability(type, true);
  }

  /** Returns a type that holds what lies between two values of another. */
  private static RelDataType between(RelDataTypeFactory types, RelDataType value) {
    if (SqlTypeUtil.isDatetime(value)) {
      return types.createSqlType(
          SqlTypeUtil.isDate(value) ? SqlTypeName.TIMESTAMP : value.getSqlTypeName(),
          Math.max(Calls.MICRO_DIGITS, value.getPrecision()));
    }
    return SqlTypeUtil.isInterval(value) ? value : types.createSqlType(SqlTypeName.DOUBLE);
  }

  /** Returns the arguments that the fold takes for the given ones. */
  List<RexNode> arguments(Calls calls, List<RexNode> given) {
    List<RexNode> arguments = new ArrayList<>();
    given.forEach(operand -> arguments.add(calls.as(signature.at(arguments.size()), operand)));
    RelDataType value = given.get(0).getType();
    if (interpolates(value)) {
      arguments.set(0, calls.cast(type(calls.types(), value), given.get(0)));
    }
    if (this == MEDIAN) {
      arguments.add(calls.real(0.5));
    } else if (this == STRING_AGG && arguments.size() == 1) {
      arguments.add(calls.text(","));
    }
    return arguments;
  }

  Fold fold(RelDataType value) {
    return switch (this) {
      case STRING_AGG -> Folds::join;
      case ARRAY_AGG -> Folds.list(Representation.of(value)::box);
      case MEDIAN, QUANTILE_CONT, QUANTILE_DISC ->
          interpolates(value) ? Folds::continuousQuantile : Folds::discreteQuantile;
      case MODE -> Folds::mode;
      case ARG_MIN, ARG_MAX, FIRST, ANY_VALUE -> Folds.FIRST;
      case LAST -> Folds.LAST;
      case PRODUCT -> Folds::product;
      case COMOMENT -> Folds::comoment;
    };
  }
}
