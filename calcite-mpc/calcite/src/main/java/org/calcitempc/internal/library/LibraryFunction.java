package org.calcitempc.internal.library;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCallBinding;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCallBinding;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperandCountRange;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlOperatorBinding;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlOperandCountRanges;
import org.apache.calcite.sql.type.SqlOperandTypeChecker;
import org.apache.calcite.sql.type.SqlReturnTypeInference;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeTransforms;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql2rel.SqlRexContext;
import org.calcitempc.internal.rex.RowFunction;
import org.calcitempc.internal.rex.RowOperator;

/** A function that SQL can name, and what a call of it becomes in a plan. */
final class LibraryFunction extends SqlFunction {
  private final Overloads overloads;

  /** Makes the expression of a call, whose operands have the types of their {@link Argument}s. */
  interface Expansion {
    RexNode expand(Calls calls, List<RexNode> operands);
  }

  private record Overload(
      Signature signature, SqlReturnTypeInference result, Expansion expansion) {}

  private LibraryFunction(String name, Overloads overloads) {
    super(
        name,
        SqlKind.OTHER_FUNCTION,
        call -> overloads.choose(call.collectOperandTypes()).result().inferReturnType(call),
        (call, returned, types) ->
            overloads.choose(call.collectOperandTypes()).signature().infer(call, types),
        overloads,
        SqlFunctionCategory.SYSTEM);
    this.overloads = overloads;
  }

  /**
   * Returns a function.
   *
   * @param required how many of the arguments must be given
   */
  static LibraryFunction of(
      String name,
      List<Argument> arguments,
      int required,
      SqlReturnTypeInference result,
      Expansion expansion) {
    return new LibraryFunction(
        name,
        new Overloads(
            List.of(new Overload(new Signature(arguments, required), result, expansion))));
  }

  /** Returns a function that is NULL if any operand is, and is computed by an operator. */
  static LibraryFunction of(
      RowOperator operator, SqlTypeName result, int required, Argument... arguments) {
    return of(operator, nullable(result), required, arguments);
  }

  static LibraryFunction of(
      RowOperator operator, SqlReturnTypeInference result, int required, Argument... arguments) {
    return of(
        operator.getName(),
        List.of(arguments),
        required,
        result,
        (calls, operands) -> {
          SqlOperatorBinding call =
              new RexCallBinding(calls.types(), operator, operands, List.of());
          return calls
              .rexBuilder()
              .makeCall(requireNonNull(result.inferReturnType(call)), operator, operands);
        });
  }

  /** Returns a function that is the other one for the operands that this does not take. */
  LibraryFunction or(LibraryFunction other) {
    return new LibraryFunction(
        getName(),
        new Overloads(
            Stream.concat(overloads.all().stream(), other.overloads.all().stream()).toList()));
  }

  /** Returns an operator that has no loop of its own, and may fail. */
  static RowOperator fallible(String name, RowFunction function) {
    return new RowOperator(name, false, function, operands -> null);
  }

  /** Returns an operator that has no loop of its own, and never fails. */
  static RowOperator total(String name, RowFunction function) {
    return new RowOperator(name, true, function, operands -> null);
  }

  static SqlReturnTypeInference nullable(SqlTypeName type) {
    return ReturnTypes.explicit(type).andThen(SqlTypeTransforms.TO_NULLABLE);
  }

  static SqlReturnTypeInference nullable(SqlTypeName type, int precision) {
    return ReturnTypes.explicit(type, precision).andThen(SqlTypeTransforms.TO_NULLABLE);
  }

  static SqlReturnTypeInference listOf(SqlReturnTypeInference element) {
    return element.andThen(SqlTypeTransforms.TO_ARRAY).andThen(SqlTypeTransforms.TO_NULLABLE);
  }

  /** Calcite would look the name up again, and might find a function of its own. */
  @Override
  public RelDataType deriveType(SqlValidator validator, SqlValidatorScope scope, SqlCall call) {
    call.getOperandList().forEach(operand -> validator.deriveType(scope, operand));
    return validateOperands(validator, scope, call);
  }

  RexNode convert(SqlCall call, SqlRexContext context) {
    Calls calls = new Calls(context.getRexBuilder());
    List<RexNode> given = call.getOperandList().stream().map(context::convertExpression).toList();
    Overload overload = overloads.choose(RexUtil.types(given));
    List<RexNode> operands = new ArrayList<>();
    for (RexNode operand : given) {
      operands.add(calls.as(overload.signature().at(operands.size()), operand));
    }
    return calls.cast(
        context.getValidator().getValidatedNodeType(call),
        overload.expansion().expand(calls, operands));
  }

  private record Overloads(List<Overload> all) implements SqlOperandTypeChecker {
    /** Returns the overload that fits best, or any if none does. */
    Overload choose(List<RelDataType> types) {
      return Stream.of(false, true)
          .flatMap(lenient -> all.stream().filter(one -> one.signature().accepts(types, lenient)))
          .findFirst()
          .orElse(all.get(0));
    }

    @Override
    public boolean checkOperandTypes(SqlCallBinding call, boolean throwOnFailure) {
      List<RelDataType> types = call.collectOperandTypes();
      Signature signature = choose(types).signature();
      boolean fits =
          signature.accepts(types, true)
              && IntStream.range(0, types.size())
                  .allMatch(
                      i ->
                          signature.at(i) != Argument.UNIT
                              || call.operand(i) instanceof SqlCharStringLiteral);
      if (!fits && throwOnFailure) {
        throw call.newValidationSignatureError();
      }
      return fits;
    }

    /** A wrong number of operands gets the message that lists the forms. */
    @Override
    public SqlOperandCountRange getOperandCountRange() {
      return SqlOperandCountRanges.any();
    }

    @Override
    public String getAllowedSignatures(SqlOperator operator, String name) {
      return all.stream()
          .map(one -> one.signature().describe(name))
          .collect(Collectors.joining(", "));
    }
  }
}
