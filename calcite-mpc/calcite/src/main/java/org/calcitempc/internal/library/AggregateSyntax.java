package org.calcitempc.internal.library;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.calcite.config.NullCollation;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSelectKeyword;
import org.apache.calcite.sql.SqlUnresolvedFunction;
import org.apache.calcite.sql.fun.SqlCase;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.util.SqlBasicVisitor;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.rex.Safety;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.SortKey;
import org.jspecify.annotations.Nullable;

/** A call as it was parsed, taken out of the FILTER, ORDER BY and OVER around it. */
final class AggregateSyntax {
  /** The functions whose first argument is the one key of WITHIN GROUP. */
  private static final Map<String, Holistic> ORDERED_SETS =
      Map.of(
          "PERCENTILE_CONT",
          Holistic.QUANTILE_CONT,
          "PERCENTILE_DISC",
          Holistic.QUANTILE_DISC,
          "MODE",
          Holistic.MODE);

  private static final Set<String> STANDARD = Set.of("MODE", "ARG_MIN", "ARG_MAX", "ANY_VALUE");

  private final SqlCall whole;
  private SqlCall call;
  private List<SqlNode> order = List.of();
  private @Nullable SqlNode filter;
  private @Nullable SqlNode window;
  private boolean orderedSet;

  private AggregateSyntax(SqlCall whole) {
    this.whole = whole;
    call = whole;
    while (call.isA(EnumSet.of(SqlKind.OVER, SqlKind.FILTER, SqlKind.WITHIN_GROUP))
        && call.operand(0) instanceof SqlCall inner) {
      switch (call.getKind()) {
        case OVER -> window = call.operand(1);
        case FILTER -> filter = call.operand(1);
        default -> order = call.<SqlNodeList>operand(1);
      }
      call = inner;
    }
  }

  /** Returns a call in a form that Calcite can validate. Any but an aggregate stays as it is. */
  static SqlCall rewrite(SqlCall whole, Library library, NullCollation nulls) {
    AggregateSyntax syntax = new AggregateSyntax(whole);
    SqlOperator parsed = syntax.call.getOperator();
    if (!(parsed instanceof SqlUnresolvedFunction || parsed.isAggregator())
        || parsed instanceof HolisticOperator) {
      return whole;
    }
    if (whole.operandCount() == 0 && library.isAny(parsed, Set.of("COUNT"))) {
      return SqlStdOperatorTable.COUNT.createCall(
          whole.getParserPosition(), SqlIdentifier.star(whole.getParserPosition()));
    }
    Holistic holistic = syntax.holistic(library);
    if (holistic != null) {
      return syntax.asHolistic(holistic, nulls);
    }
    return !syntax.order.isEmpty() && library.ignoresOrder(parsed)
        ? rewrite(syntax.assemble(syntax.call), library, nulls)
        : syntax.inWindow(library);
  }

  private @Nullable Holistic holistic(Library library) {
    String name = Library.canonical(call.getOperator().getName());
    if (library.isAny(call.getOperator(), ORDERED_SETS.keySet())) {
      Holistic function = requireNonNull(ORDERED_SETS.get(name));
      if (order.size() == 1 && call.operandCount() == function.signature.required() - 1) {
        orderedSet = true;
        return function;
      }
      if (function.isQuantile()) {
        throw new MpcException("Write " + name + "(fraction) WITHIN GROUP (ORDER BY value)");
      }
    }
    // Calcite has some too, and runs them where we cannot.
    return library.isAny(call.getOperator(), Holistic.NAMES)
            && !(order.isEmpty() && STANDARD.contains(name))
        ? Holistic.valueOf(name)
        : null;
  }

  private SqlCall asHolistic(Holistic function, NullCollation nulls) {
    List<SqlNode> operands = new ArrayList<>(call.getOperandList());
    if (!operands.isEmpty() && Util.last(operands).getKind() == SqlKind.SEPARATOR) {
      operands.add(1, ((SqlCall) operands.remove(operands.size() - 1)).operand(0));
    }
    if (!operands.isEmpty() && Util.last(operands) instanceof SqlNodeList keys) {
      order = keys;
      operands.remove(operands.size() - 1);
    }
    if (orderedSet) {
      operands.add(0, SqlNode.clone(undirected(order.get(0))));
    } else if (function.isQuantile()) {
      order = List.of();
    }
    if (function.isQuantile() && operands.size() > 1) {
      checkConstant(operands.get(1));
    }
    int arity = operands.size();
    List<SortKey> keys = new ArrayList<>();
    for (SqlNode key : order) {
      boolean placed = key.getKind() == SqlKind.NULLS_FIRST || key.getKind() == SqlKind.NULLS_LAST;
      boolean descending =
          (placed ? ((SqlCall) key).<SqlNode>operand(0) : key).getKind() == SqlKind.DESCENDING;
      keys.add(
          new SortKey(
              operands.size(),
              descending,
              placed ? key.getKind() == SqlKind.NULLS_FIRST : !nulls.last(descending)));
      operands.add(undirected(key));
    }
    boolean filtered = window != null && filter != null;
    if (filtered) {
      operands.add(filter);
      filter = null;
    }
    SqlOperator operator = new HolisticOperator(function, arity, keys, filtered);
    Supplier<SqlCall> one =
        () ->
            assemble(
                operator.createCall(
                    call.getFunctionQuantifier(), call.getParserPosition(), operands));
    if (!function.isQuantile()
        || arity < 2
        || operands.get(1).getKind() != SqlKind.ARRAY_VALUE_CONSTRUCTOR) {
      return one.get();
    }
    List<SqlCall> quantiles = new ArrayList<>();
    for (SqlNode fraction : ((SqlCall) operands.get(1)).getOperandList()) {
      operands.set(1, fraction);
      quantiles.add(one.get());
    }
    SqlParserPos position = whole.getParserPosition();
    return when(
        SqlStdOperatorTable.IS_NOT_NULL.createCall(position, one.get()),
        SqlStdOperatorTable.ARRAY_VALUE_CONSTRUCTOR.createCall(position, quantiles));
  }

  private static SqlCall when(SqlNode condition, SqlNode value) {
    SqlParserPos position = value.getParserPosition();
    return new SqlCase(
        position,
        null,
        SqlNodeList.of(condition),
        SqlNodeList.of(value),
        SqlLiteral.createNull(position));
  }

  private static SqlNode undirected(SqlNode key) {
    return key.isA(EnumSet.of(SqlKind.NULLS_FIRST, SqlKind.NULLS_LAST, SqlKind.DESCENDING))
        ? undirected(((SqlCall) key).operand(0))
        : key;
  }

  private static void checkConstant(SqlNode fraction) {
    fraction.accept(
        new SqlBasicVisitor<@Nullable Void>() {
          @Override
          public @Nullable Void visit(SqlIdentifier id) {
            throw new MpcException(
                "The fraction of a quantile must be a constant, but reads " + id);
          }
        });
  }

  /** Calcite's windows have no FILTER, and count every row for APPROX_COUNT_DISTINCT. */
  private SqlCall inWindow(Library library) {
    if (window == null || !order.isEmpty() || call.operandCount() == 0) {
      return whole;
    }
    SqlParserPos position = call.getParserPosition();
    if (library.isAny(call.getOperator(), Set.of("APPROX_COUNT_DISTINCT"))) {
      call =
          SqlStdOperatorTable.COUNT.createCall(
              SqlSelectKeyword.DISTINCT.symbol(position), position, call.getOperandList());
    }
    if (filter != null && library.skipsNulls(call.getOperator())) {
      SqlNode value =
          call.operand(0) instanceof SqlIdentifier id && id.isStar()
              ? SqlLiteral.createBoolean(true, position)
              : call.operand(0);
      call.setOperand(0, when(filter, value));
      filter = null;
    }
    return whole.operand(0) == call || filter != null ? whole : assemble(call);
  }

  private SqlCall assemble(SqlCall aggregate) {
    SqlParserPos position = whole.getParserPosition();
    SqlCall filtered =
        filter == null
            ? aggregate
            : SqlStdOperatorTable.FILTER.createCall(position, aggregate, filter);
    return window == null
        ? filtered
        : SqlStdOperatorTable.OVER.createCall(position, filtered, window);
  }

  /** Gives a call of an aggregate of Calcite's the form that the types of its operands need. */
  static void adapt(
      SqlBasicCall call, Function<SqlNode, RelDataType> typeOf, RelDataTypeFactory types) {
    DerivedAggregate derived = DerivedAggregate.replacing(call, typeOf, types);
    if (derived != null) {
      call.setOperator(derived);
    } else if (call.isA(EnumSet.of(SqlKind.ARG_MIN, SqlKind.ARG_MAX)) && call.operandCount() == 2) {
      // Calcite's is declared NOT NULL though all keys may be NULL, and misses keys below 0.0.
      RelDataType key = typeOf.apply(call.operand(1));
      RelDataType value = typeOf.apply(call.operand(0));
      if (Safety.isFlat(value)
          && Argument.ORDERED.accepts(key)
          && ((key.isNullable() && !value.isNullable()) || SqlTypeUtil.isApproximateNumeric(key))) {
        call.setOperator(
            requireNonNull(HolisticOperator.of((SqlAggFunction) call.getOperator(), 2)));
      }
    } else if (call.getKind() == SqlKind.OVER
        && call.operand(0) instanceof SqlBasicCall average
        && average.getKind() == SqlKind.AVG
        && average.operandCount() == 1
        && typeOf.apply(average.operand(0)).getSqlTypeName() == SqlTypeName.BIGINT
        && SqlTypeUtil.isApproximateNumeric(
            types.getTypeSystem().deriveAvgAggType(types, typeOf.apply(average.operand(0))))) {
      average.setOperator(DerivedAggregate.WIDE_MEAN);
    }
  }
}
