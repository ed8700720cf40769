package org.calcitempc.internal.library;

import static org.calcitempc.internal.library.Argument.ANY;
import static org.calcitempc.internal.library.Argument.INTEGER;
import static org.calcitempc.internal.library.Argument.LIST;
import static org.calcitempc.internal.library.Argument.TEXT;
import static org.calcitempc.internal.library.LibraryFunction.of;
import static org.calcitempc.internal.library.LibraryFunction.total;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.runtime.SqlFunctions;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperatorBinding;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlReturnTypeInference;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeTransforms;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.calcitempc.internal.rex.RowOperator;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/** Functions of lists, whose positions count from 1, and backwards from -1. */
final class ListLibrary {
  static final RowOperator EXTRACT = total("LIST_EXTRACT", v -> element(list(v[0]), (long) v[1]));

  private static final SqlReturnTypeInference SAME = ReturnTypes.ARG0_NULLABLE;

  private static final SqlReturnTypeInference ELEMENT =
      call ->
          call.getTypeFactory().createTypeWithNullability(elementOf(call.getOperandType(0)), true);

  private static final RowOperator JOIN =
      total("ARRAY_TO_STRING", v -> join(values(v[0]).toList(), (String) v[1]));

  private static final RowOperator HAS =
      total(
          "$IN_LIST",
          v -> {
            boolean found = position(v[0], v[1]) != null;
            return found || list(v[0]).stream().noneMatch(Objects::isNull) ? (Boolean) found : null;
          });

  /** {@code x = ANY(list)}, on which Calcite fails if x is NULL. */
  private static final LibraryFunction EQUALS_ANY =
      of(
          "$EQUALS_ANY",
          List.of(ANY, LIST),
          2,
          ReturnTypes.BOOLEAN_FORCE_NULLABLE,
          (calls, e) -> {
            RexNode empty =
                calls.call(
                    SqlStdOperatorTable.EQUALS,
                    calls.call(SqlStdOperatorTable.CARDINALITY, e.get(1)),
                    calls.number(0));
            RexNode has =
                calls
                    .rexBuilder()
                    .makeCall(calls.orNull(SqlTypeName.BOOLEAN), HAS, List.of(e.get(1), e.get(0)));
            return calls.call(
                SqlStdOperatorTable.CASE, empty, calls.rexBuilder().makeLiteral(false), has);
          });

  private ListLibrary() {}

  static Stream<LibraryFunction> functions() {
    return Stream.of(
        of(total("LENGTH", v -> (long) list(v[0]).size()), SqlTypeName.BIGINT, 1, LIST),
        of(
            total("CONTAINS", v -> position(v[0], v[1]) != null),
            searching(LibraryFunction.nullable(SqlTypeName.BOOLEAN)),
            2,
            LIST,
            ANY),
        of(
            total("LIST_POSITION", v -> position(v[0], v[1])),
            searching(ReturnTypes.INTEGER.andThen(SqlTypeTransforms.FORCE_NULLABLE)),
            2,
            LIST,
            ANY),
        of(EXTRACT, ELEMENT, 2, LIST, INTEGER),
        of(
            total("LIST_SLICE", v -> slice(list(v[0]), (long) v[1], (long) v[2])),
            SAME,
            3,
            LIST,
            INTEGER,
            INTEGER),
        of(total("LIST_REVERSE", v -> new ArrayList<>(Lists.reverse(list(v[0])))), SAME, 1, LIST),
        of(
            total(
                "LIST_SORT",
                v ->
                    list(v[0]).stream()
                        .sorted(Comparator.nullsLast(ListLibrary::compare))
                        .toList()),
            ordering(SAME),
            1,
            LIST),
        of(
            total(
                "LIST_DISTINCT",
                v -> values(v[0]).filter(new TreeSet<>(ListLibrary::compare)::add).toList()),
            ordering(SAME),
            1,
            LIST),
        of(
            total("LIST_MIN", v -> values(v[0]).min(ListLibrary::compare).orElse(null)),
            ordering(ELEMENT),
            1,
            LIST),
        of(
            total("LIST_MAX", v -> values(v[0]).max(ListLibrary::compare).orElse(null)),
            ordering(ELEMENT),
            1,
            LIST),
        of(JOIN, ListLibrary::typeOfJoined, 2, LIST, TEXT));
  }

  static RelDataType elementOf(RelDataType list) {
    return Objects.requireNonNullElse(list.getComponentType(), list);
  }

  /** Gives a comparison with any element of a list our operator. */
  static void adapt(SqlBasicCall call, Function<SqlNode, RelDataType> typeOf) {
    if (call.getOperator().equals(SqlStdOperatorTable.SOME_EQ)
        && call.operand(1) instanceof SqlNodeList items
        && items.size() == 1
        && !items.get(0).isA(SqlKind.QUERY)) {
      RelDataType list = typeOf.apply(items.get(0));
      if (SqlTypeUtil.isArray(list) && compares(elementOf(list), typeOf.apply(call.operand(0)))) {
        call.setOperand(1, items.get(0));
        call.setOperator(EQUALS_ANY);
      }
    }
  }

  private static boolean compares(RelDataType element, RelDataType value) {
    return Argument.ORDERED.accepts(element)
        && (SqlTypeUtil.isNull(element)
            || SqlTypeUtil.isNull(value)
            || (element.getFamily() == value.getFamily()
                && (SqlTypeUtil.isTimestamp(element) == SqlTypeUtil.isTimestamp(value))));
  }

  private static SqlReturnTypeInference searching(SqlReturnTypeInference result) {
    return call -> {
      if (!compares(elementOf(call.getOperandType(0)), call.getOperandType(1))) {
        throw new MpcException(
            "Cannot look for a value of type %s in a list of %s"
                .formatted(call.getOperandType(1), elementOf(call.getOperandType(0))));
      }
      return result.inferReturnType(call);
    };
  }

  private static SqlReturnTypeInference ordering(SqlReturnTypeInference result) {
    return call -> {
      if (!Argument.ORDERED.accepts(elementOf(call.getOperandType(0)))) {
        throw new MpcException(
            "%s cannot compare the elements of %s"
                .formatted(call.getOperator(), call.getOperandType(0)));
      }
      return result.inferReturnType(call);
    };
  }

  /** Dates and times are held as numbers, and would be printed as such. */
  private static RelDataType typeOfJoined(SqlOperatorBinding call) {
    RelDataType element = elementOf(call.getOperandType(0));
    if (!TEXT.accepts(element)
        && !SqlTypeUtil.isNumeric(element)
        && !SqlTypeUtil.isBoolean(element)) {
      throw new MpcException(
          "ARRAY_TO_STRING takes texts, numbers and booleans, but not " + element);
    }
    return call.getTypeFactory()
        .createTypeWithNullability(call.getTypeFactory().createSqlType(SqlTypeName.VARCHAR), true);
  }

  private static String join(List<Object> values, String separator) {
    return values.stream().map(Calls::print).collect(Collectors.joining(separator));
  }

  @SuppressWarnings("unchecked") // Nothing is added to it.
  private static List<@Nullable Object> list(Object operand) {
    return (List<@Nullable Object>) operand;
  }

  private static Stream<Object> values(Object list) {
    return list(list).stream().filter(Objects::nonNull);
  }

  private static @Nullable Integer position(Object list, Object wanted) {
    int position = 1;
    for (Object element : list(list)) {
      if (element != null && compare(element, wanted) == 0) {
        return position;
      }
      position++;
    }
    return null;
  }

  private static long index(List<?> list, long position) {
    return position < 0 ? list.size() + position : position - 1;
  }

  private static @Nullable Object element(List<?> list, long position) {
    long index = index(list, position);
    return index >= 0 && index < list.size() ? list.get((int) index) : null;
  }

  private static List<?> slice(List<?> list, long first, long last) {
    long from = Math.max(0, index(list, first));
    long to = Math.min(list.size(), index(list, last) + 1);
    return from >= to ? List.of() : new ArrayList<>(list.subList((int) from, (int) to));
  }

  @SuppressWarnings("unchecked") // Values of one family compare with each other.
  private static int compare(Object a, Object b) {
    if (!(a instanceof Number x && b instanceof Number y)) {
      return ((Comparable<Object>) a).compareTo(b);
    }
    if (x instanceof Double || x instanceof Float || y instanceof Double || y instanceof Float) {
      return Double.compare(x.doubleValue() + 0.0, y.doubleValue() + 0.0);
    }
    return SqlFunctions.toBigDecimal(x).compareTo(SqlFunctions.toBigDecimal(y));
  }
}
