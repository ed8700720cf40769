package org.calcitempc.internal.library;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.sql.SqlCallBinding;
import org.apache.calcite.sql.SqlOperandCountRange;
import org.apache.calcite.sql.type.SqlOperandCountRanges;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.Util;

/**
 * The operands that a function takes.
 *
 * @param required how many of the arguments must be given
 */
record Signature(List<Argument> arguments, int required) {
  Argument at(int index) {
    return arguments.get(Math.min(index, arguments.size() - 1));
  }

  /** What is printed may be given any number of times, if it comes last. */
  private boolean repeats() {
    return !arguments.isEmpty()
        && (Util.last(arguments) == Argument.PRINTED || Util.last(arguments) == Argument.FORMATTED);
  }

  SqlOperandCountRange count() {
    return repeats()
        ? SqlOperandCountRanges.from(required)
        : SqlOperandCountRanges.between(required, arguments.size());
  }

  /**
   * Returns whether operands have the right types. Nothing is converted, so a number is no text.
   *
   * @param lenient whether a text may stand for a timestamp
   */
  boolean accepts(List<RelDataType> types, boolean lenient) {
    return count().isValidCount(types.size())
        && IntStream.range(0, types.size())
            .allMatch(
                i ->
                    at(i).accepts(types.get(i))
                        || (lenient
                            && at(i) == Argument.TIMESTAMP
                            && SqlTypeUtil.isCharacter(types.get(i))));
  }

  /** Gives the type of each parameter and NULL among the operands. */
  void infer(SqlCallBinding call, RelDataType[] operands) {
    RelDataTypeFactory types = call.getTypeFactory();
    Arrays.setAll(
        operands,
        i ->
            at(i) == Argument.ANY && at(0) == Argument.LIST
                ? ListLibrary.elementOf(call.getOperandType(0))
                : at(i).type(types, types.createSqlType(SqlTypeName.NULL)));
  }

  String describe(String name) {
    List<String> parts = new ArrayList<>();
    for (Argument argument : arguments) {
      parts.add(
          parts.size() < required ? argument.description() : "[" + argument.description() + "]");
    }
    return name + "(" + String.join(", ", parts) + (repeats() ? ", ...)" : ")");
  }
}
