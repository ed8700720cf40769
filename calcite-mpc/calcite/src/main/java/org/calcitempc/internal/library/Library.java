package org.calcitempc.internal.library;

import static java.util.Objects.requireNonNullElse;
import static org.calcitempc.internal.library.Argument.NUMBER;
import static org.calcitempc.internal.library.LibraryFunction.nullable;
import static org.calcitempc.internal.library.LibraryFunction.of;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlIntervalQualifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlOperatorTable;
import org.apache.calcite.sql.SqlSyntax;
import org.apache.calcite.sql.fun.SqlLibraryOperators;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlReturnTypeInference;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.util.SqlOperatorTables;
import org.apache.calcite.sql.validate.SqlNameMatcher;
import org.apache.calcite.sql.validate.SqlNameMatchers;
import org.apache.calcite.sql.validate.SqlValidatorCatalogReader;
import org.apache.calcite.sql2rel.SqlRexContext;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/**
 * The operators of a connection, and under the names that those leave free, the everyday functions
 * of PostgreSQL and DuckDB.
 */
public record Library(SqlOperatorTable own) implements SqlOperatorTable {
  private static final SqlOperatorTable EVERYDAY =
      SqlOperatorTables.of(
          Stream.of(
                  TextLibrary.functions(),
                  RegexLibrary.functions(),
                  TimeLibrary.functions(),
                  numbers(),
                  calcites())
              .flatMap(Function.identity())
              .toList());

  /** Operators of other dialects that the parser makes without asking. Ours have their names. */
  private static final Set<SqlOperator> PARSED =
      Set.of(
          SqlLibraryOperators.DATE_TRUNC,
          SqlLibraryOperators.DATE_PART,
          SqlLibraryOperators.DATE_DIFF,
          SqlLibraryOperators.TRANSLATE3);

  private static Stream<SqlOperator> calcites() {
    return Stream.of(
        SqlLibraryOperators.ILIKE,
        SqlLibraryOperators.NOT_ILIKE,
        SqlLibraryOperators.TRY_CAST,
        SqlLibraryOperators.IF,
        SqlLibraryOperators.IFNULL,
        SqlLibraryOperators.GREATEST_PG,
        SqlLibraryOperators.LEAST_PG);
  }

  private static Stream<SqlOperator> numbers() {
    SqlReturnTypeInference real = nullable(SqlTypeName.DOUBLE);
    return Stream.of(
        of(
            "POW",
            List.of(NUMBER, NUMBER),
            2,
            real,
            (calls, e) -> calls.call(SqlStdOperatorTable.POWER, e.get(0), e.get(1))),
        of(LibraryFunction.fallible("LOG", Library::log), SqlTypeName.DOUBLE, 1, NUMBER, NUMBER),
        of(
            LibraryFunction.fallible("LOG2", v -> log2(positive(v[0]))),
            SqlTypeName.DOUBLE,
            1,
            NUMBER),
        of("RANDOM", List.of(), 0, real, (calls, e) -> calls.call(SqlStdOperatorTable.RAND)));
  }

  private static double log(Object[] operands) {
    double first = Math.log10(positive(operands[0]));
    if (operands.length == 2 && first == 0) {
      throw new MpcException("There is no logarithm to the base 1");
    }
    return operands.length == 1 ? first : Math.log10(positive(operands[1])) / first;
  }

  /** Is exact for a power of two. */
  private static double log2(double value) {
    double log = Math.log(value) / Math.log(2);
    return Math.scalb(1.0, (int) Math.rint(log)) == value && Double.isFinite(log)
        ? Math.rint(log)
        : log;
  }

  private static double positive(Object operand) {
    double value = (double) operand;
    if (value <= 0) {
      throw new MpcException("There is no logarithm of " + value);
    }
    return value;
  }

  /** Returns the names of the functions that a connection with {@code data} always has. */
  public static Set<String> names() {
    return Stream.of(SqlStdOperatorTable.instance(), EVERYDAY)
        .flatMap(table -> table.getOperatorList().stream())
        .filter(SqlFunction.class::isInstance)
        .map(function -> function.getName().toLowerCase(Locale.ROOT))
        .filter(name -> Character.isLetter(name.charAt(0)))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  @Override
  public void lookupOperatorOverloads(
      SqlIdentifier name,
      @Nullable SqlFunctionCategory category,
      SqlSyntax syntax,
      List<SqlOperator> found,
      SqlNameMatcher matcher) {
    int before = found.size();
    own.lookupOperatorOverloads(name, category, syntax, found, matcher);
    if (found.size() == before && name.isSimple()) {
      EVERYDAY.lookupOperatorOverloads(name, null, syntax, found, SqlNameMatchers.liberal());
    }
  }

  @Override
  public List<SqlOperator> getOperatorList() {
    return Stream.concat(own.getOperatorList().stream(), EVERYDAY.getOperatorList().stream())
        .toList();
  }

  /** Gives a call that has just been parsed the meaning that it has in this library. */
  public void adapt(SqlBasicCall call, SqlValidatorCatalogReader catalog) {
    String name = call.getOperator().getName();
    if (PARSED.contains(call.getOperator()) && lookUp(own, name).isEmpty()) {
      call.setOperator(lookUp(EVERYDAY, name).get(0));
      // The parser has taken the last operand for the name of a unit.
      int last = call.operandCount() - 1;
      if (call.operand(last) instanceof SqlIntervalQualifier unit) {
        String column = requireNonNullElse(unit.timeFrameName, unit.timeUnitRange.name());
        call.setOperand(last, new SqlIdentifier(column, unit.getParserPosition()));
      }
    }
    if ((call.getKind() == SqlKind.CAST || call.getKind() == SqlKind.SAFE_CAST)
        && call.operand(1) instanceof SqlDataTypeSpec type) {
      call.setOperand(1, TypeAliases.resolve(type, catalog));
    }
    if (call.getOperator().equals(SqlLibraryOperators.INFIX_CAST) && !hasInfixCast()) {
      InfixCast.adapt(call);
    }
  }

  private boolean hasInfixCast() {
    List<SqlOperator> found = new ArrayList<>();
    SqlOperator cast = SqlLibraryOperators.INFIX_CAST;
    own.lookupOperatorOverloads(
        cast.getNameAsId(), null, cast.getSyntax(), found, SqlNameMatchers.liberal());
    return !found.isEmpty();
  }

  /** Gives a call the meaning that depends on the types of its operands. */
  public static void adapt(SqlBasicCall call, Function<SqlNode, RelDataType> typeOf) {
    DateArithmetic.adapt(call, typeOf);
  }

  private static List<SqlOperator> lookUp(SqlOperatorTable table, String name) {
    List<SqlOperator> found = new ArrayList<>();
    table.lookupOperatorOverloads(
        new SqlIdentifier(name, SqlParserPos.ZERO),
        null,
        SqlSyntax.FUNCTION,
        found,
        SqlNameMatchers.liberal());
    return found;
  }

  /** Returns what a call becomes in a plan, or null if that is Calcite's business. */
  public static @Nullable RexNode convert(SqlCall call, SqlRexContext context) {
    if (call.getOperator() instanceof LibraryFunction function) {
      return function.convert(call, context);
    }
    if (call.getOperator() instanceof InfixCast cast) {
      return cast.convert(call, context);
    }
    return call.getOperator() instanceof DateArithmetic operator
        ? operator.convert(call, context)
        : null;
  }
}
