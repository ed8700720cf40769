package org.calcitempc.internal.library;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.config.NullCollation;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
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
import org.apache.calcite.sql.util.SqlOperatorTables;
import org.apache.calcite.sql.validate.SqlNameMatcher;
import org.apache.calcite.sql.validate.SqlNameMatchers;
import org.apache.calcite.sql.validate.SqlValidatorCatalogReader;
import org.apache.calcite.sql2rel.SqlRexContext;
import org.apache.calcite.util.Optionality;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.parser.IntervalText;
import org.jspecify.annotations.Nullable;

/**
 * The operators of a connection, and under the names that those leave free, the everyday functions
 * of PostgreSQL and DuckDB.
 */
public record Library(SqlOperatorTable own) implements SqlOperatorTable {
  /** Is made late, since many a first statement has no use for it. */
  private static final Supplier<SqlOperatorTable> EVERYDAY =
      Suppliers.memoize(
          () ->
              SqlOperatorTables.of(
                  Stream.of(scalars(), DerivedAggregate.functions(), calcites())
                      .flatMap(Function.identity())
                      .toList()));

  /** Each line has a function's name, and then its other names. */
  private static final Map<String, String> SYNONYMS =
      """
      ARG_MAX ARGMAX MAX_BY
      ARG_MIN ARGMIN MIN_BY
      ARRAY_AGG LIST
      AVG MEAN
      CONTAINS ARRAY_CONTAINS LIST_CONTAINS
      COUNT_IF COUNTIF
      DATE_DIFF DATEDIFF
      DATE_PART DATEPART
      DATE_SUB DATESUB
      DATE_TRUNC DATETRUNC
      DAYOFMONTH DAY
      FIRST ARBITRARY
      HEX TO_HEX
      IFNULL NVL
      LENGTH ARRAY_LENGTH LEN
      LIST_DISTINCT ARRAY_DISTINCT
      LIST_EXTRACT ARRAY_EXTRACT
      LIST_POSITION ARRAY_POSITION
      LIST_REVERSE ARRAY_REVERSE
      LIST_SLICE ARRAY_SLICE
      LIST_SORT ARRAY_SORT
      LOWER LCASE
      QUANTILE_DISC QUANTILE APPROX_QUANTILE
      REGEXP_MATCHES REGEXP_LIKE
      REGEXP_SPLIT_TO_ARRAY STRING_SPLIT_REGEX
      STRING_AGG GROUP_CONCAT
      STRING_SPLIT SPLIT STR_SPLIT STRING_TO_ARRAY
      TRUNCATE TRUNC
      UNICODE ORD
      UPPER UCASE
      WEEK WEEKOFYEAR
      """
          .lines()
          .map(line -> List.of(line.split(" ")))
          .flatMap(names -> Util.skip(names).stream().map(name -> Map.entry(name, names.get(0))))
          .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));

  /** Operators of other dialects that the parser makes without asking. Ours have their names. */
  private static final Set<SqlOperator> PARSED =
      Set.of(
          SqlLibraryOperators.DATE_TRUNC,
          SqlLibraryOperators.DATE_PART,
          SqlLibraryOperators.DATE_DIFF,
          SqlLibraryOperators.TRANSLATE3);

  /** Those of one name are one function, whose overloads are tried in this order. */
  private static Stream<SqlOperator> scalars() {
    return Stream.of(
            TextLibrary.functions(),
            TextCodes.functions(),
            Templates.functions(),
            RegexLibrary.functions(),
            TimeLibrary.functions(),
            CalendarLibrary.functions(),
            NumberLibrary.functions(),
            ListLibrary.functions(),
            Series.functions(),
            Stream.of(Unnests.FUNCTION))
        .flatMap(Function.identity())
        .collect(Collectors.toMap(SqlOperator::getName, function -> function, LibraryFunction::or))
        .values()
        .stream()
        .map(SqlOperator.class::cast);
  }

  private static Stream<SqlOperator> calcites() {
    return Stream.of(
        SqlLibraryOperators.BOOL_AND,
        SqlLibraryOperators.BOOL_OR,
        SqlLibraryOperators.ILIKE,
        SqlLibraryOperators.NOT_ILIKE,
        SqlLibraryOperators.TRY_CAST,
        SqlLibraryOperators.IF,
        SqlLibraryOperators.IFNULL,
        SqlLibraryOperators.GREATEST_PG,
        SqlLibraryOperators.LEAST_PG);
  }

  /** Returns the names of the functions that a connection with {@code data} always has. */
  public static Set<String> names() {
    Stream<String> functions =
        Stream.of(SqlStdOperatorTable.instance(), EVERYDAY.get())
            .flatMap(table -> table.getOperatorList().stream())
            .filter(SqlFunction.class::isInstance)
            .map(SqlOperator::getName);
    return Stream.of(functions, Holistic.NAMES.stream(), SYNONYMS.keySet().stream())
        .flatMap(Function.identity())
        .map(name -> name.toLowerCase(Locale.ROOT))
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
      SqlIdentifier meant =
          new SqlIdentifier(canonical(name.getSimple()), name.getParserPosition());
      if (!meant.getSimple().equalsIgnoreCase(name.getSimple())) {
        SqlStdOperatorTable.instance()
            .lookupOperatorOverloads(meant, null, syntax, found, SqlNameMatchers.liberal());
      }
      if (found.size() == before) {
        EVERYDAY
            .get()
            .lookupOperatorOverloads(meant, null, syntax, found, SqlNameMatchers.liberal());
      }
    }
  }

  /** Returns the first of the names that a function has. */
  static String canonical(String name) {
    String upper = name.toUpperCase(Locale.ROOT);
    return SYNONYMS.getOrDefault(upper, upper);
  }

  /** Returns whether a function that has just been parsed is none that the connection added. */
  private boolean isOurs(SqlOperator parsed) {
    return parsed.getNameAsId().isSimple()
        && lookUp(SqlStdOperatorTable.instance(), parsed.getName())
            .containsAll(lookUp(own, parsed.getName()));
  }

  /** Returns whether a function that has just been parsed is ours of one of some names. */
  boolean isAny(SqlOperator parsed, Set<String> names) {
    return names.contains(canonical(parsed.getName())) && isOurs(parsed);
  }

  /** Returns whether a function is an aggregate whose result shows the order of its input. */
  public static boolean readsInOrder(SqlOperator parsed) {
    return Set.of("STRING_AGG", "ARRAY_AGG", "FIRST", "LAST").contains(canonical(parsed.getName()));
  }

  /** Returns whether a function is an aggregate that is known to pass over NULLs. */
  boolean skipsNulls(SqlOperator parsed) {
    return isAggregate(parsed, SqlAggFunction::skipsNullInputs);
  }

  /** Returns whether a function is an aggregate that is known to have no use for an order. */
  boolean ignoresOrder(SqlOperator parsed) {
    return isAggregate(parsed, function -> function.requiresGroupOrder() == Optionality.FORBIDDEN);
  }

  private boolean isAggregate(SqlOperator parsed, Predicate<SqlAggFunction> test) {
    return isOurs(parsed)
        && lookUp(this, parsed.getName()).stream()
            .anyMatch(
                found ->
                    found instanceof SqlAggFunction function
                        && !function.requiresOver()
                        && test.test(function));
  }

  /**
   * Returns a call that has just been parsed in the form that this library needs, with the clauses
   * of an aggregate or the alias of a series.
   *
   * @param mentioned tells whether the statement has an identifier
   */
  public SqlNode rewrite(SqlCall call, NullCollation nulls, Predicate<String> mentioned) {
    SqlCall adapted = CalendarLibrary.rewrite(AggregateSyntax.rewrite(call, this, nulls), this);
    readInterval(adapted, Series.NAMES, 2);
    readInterval(adapted, Set.of("TIME_BUCKET"), 0);
    return Unnests.inFrom(adapted, this, mentioned);
  }

  /**
   * Takes a text, such as {@code '1 day'}, for the interval that some functions need in a place.
   */
  private void readInterval(SqlCall call, Set<String> names, int place) {
    if (isAny(call.getOperator(), names)
        && place < call.operandCount()
        && call.operand(place) instanceof SqlCharStringLiteral text) {
      call.setOperand(place, IntervalText.parse(text, text.getParserPosition()));
    }
  }

  @Override
  public List<SqlOperator> getOperatorList() {
    return Stream.concat(own.getOperatorList().stream(), EVERYDAY.get().getOperatorList().stream())
        .toList();
  }

  /** Gives a call that has just been parsed the meaning that it has in this library. */
  public void adapt(SqlBasicCall call, SqlValidatorCatalogReader catalog) {
    String name = call.getOperator().getName();
    if (PARSED.contains(call.getOperator()) && lookUp(own, name).isEmpty()) {
      call.setOperator(lookUp(EVERYDAY.get(), name).get(0));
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
  public static void adapt(
      SqlBasicCall call, Function<SqlNode, RelDataType> typeOf, RelDataTypeFactory types) {
    DateArithmetic.adapt(call, typeOf);
    AggregateSyntax.adapt(call, typeOf, types);
    ListLibrary.adapt(call, typeOf);
    CalendarLibrary.adapt(call, typeOf);
    TextCodes.adapt(call, typeOf);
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
