package org.calcitempc.sqltests.differential;

import static java.util.stream.Collectors.joining;
import static org.calcitempc.sqltests.differential.Expressions.aggregate;
import static org.calcitempc.sqltests.differential.Expressions.column;
import static org.calcitempc.sqltests.differential.Expressions.integer;
import static org.calcitempc.sqltests.differential.Expressions.key;
import static org.calcitempc.sqltests.differential.Expressions.predicate;
import static org.calcitempc.sqltests.differential.Expressions.value;
import static org.calcitempc.sqltests.differential.Expressions.window;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.calcitempc.sqltests.differential.Expressions.Condition;

/** Makes a random query around one or more joins, small enough to compare row by row. */
final class Queries {
  private static final int MIN_ROWS = 25;

  private final List<Relation> tables = new ArrayList<>();
  private final SubQueries subQueries =
      new SubQueries(
          this::table, (dice, where) -> join(dice, 1, where), d -> ifRepaired(d, 70).isPresent());
  private final int rowBudget;
  private final int maxItems;
  private final boolean large;

  /** Whether the query is more than one region of inner joins, whose plan Calcite has to search. */
  private final boolean nested;

  /** Over no rows, Calcite leaves out the grand total; only {@code data} puts it back. */
  private final boolean rollups;

  /** Whether to use what stock Calcite gets wrong and only the driver repairs. */
  private final boolean repaired;

  private final UsingChains chains;
  private int aliases;

  private Queries(Database database, boolean nested) {
    this.nested = nested;
    large = database.isLarge();
    maxItems = large ? 4 : 7;
    rollups = database.isInFiles();
    rowBudget = database.rowBudget();
    repaired = database.host() == Host.DRIVER;
    chains = new UsingChains(this::table, this::alias, rowBudget);
    for (Table table : database.tables()) {
      List<Term> columns =
          table.fields().stream().map(f -> new Term(f.name(), f.type(), f.density())).toList();
      Relation relation = new Relation(table.name(), columns, table.rows().size());
      // A table that is nearly empty empties the join, so it is picked less often.
      for (int copies = relation.rows() > 3 ? 12 : 1; copies > 0; copies--) {
        tables.add(relation);
      }
    }
  }

  static Query random(Dice dice, Database database) {
    return new Queries(database, dice.chance(database.isLarge() ? 0 : 35)).statement(dice);
  }

  private Query statement(Dice dice) {
    if (large && repaired && dice.chance(35)) {
      return LongResults.random(dice.fork(), this::table);
    }
    Optional<Dice> analysis = ifRepaired(dice, 20);
    if (analysis.isPresent()) {
      return Analyses.random(analysis.get(), this::table);
    }
    String with = dice.maybe(!nested ? 0 : repaired ? 20 : 8).map(this::with).orElse("");
    Relation query = query(dice.fork(), 0);
    Optional<String> order = dice.maybe(15).map(d -> orderBy(d, query));
    return ifRepaired(dice, large ? 0 : 15)
        .map(new Patterns(this::table)::random)
        .orElseGet(() -> new Query(with + query.sql() + order.orElse(""), order.isPresent()));
  }

  private String with(Dice dice) {
    Optional<Dice> recursive = ifRepaired(dice, 60);
    Relation query =
        recursive.map(d -> Walks.random(d, this::table)).orElseGet(() -> select(dice, 1));
    for (int copies = 0; copies < 24; copies++) {
      tables.add(new Relation("w", query.columns(), query.rows()));
    }
    return (recursive.isPresent() ? "WITH RECURSIVE w AS (" : "WITH w AS (") + query.sql() + ") ";
  }

  /** Returns, this often, dice for a part that only the driver is asked. */
  private Optional<Dice> ifRepaired(Dice dice, int percent) {
    return repaired ? dice.maybe(percent) : Optional.empty();
  }

  /** Orders by every column, so that ties are equal rows and a limit has one right answer. */
  private static String orderBy(Dice dice, Relation query) {
    String limit = dice.oneOf(" LIMIT 1000", " LIMIT 5", " LIMIT 1", " LIMIT 7 OFFSET 2");
    return query.columns().stream()
        .map(c -> c + dice.oneOf(" NULLS LAST", " NULLS FIRST", " DESC NULLS LAST"))
        .collect(joining(", ", " ORDER BY ", limit));
  }

  private Relation query(Dice dice, int depth) {
    Optional<Dice> setOperation = dice.maybe(nested ? 10 : 0);
    Dice own = dice.fork();
    if (setOperation.isEmpty()) {
      return select(own, depth);
    }
    Relation first = select(own, depth + 1);
    Dice other = setOperation.get();
    String operator = other.oneOf("UNION ALL", "UNION", "INTERSECT", "EXCEPT", "UNION ALL");
    Relation from = fromWhere(other.fork(), depth + 1);
    List<Term> terms =
        first.columns().stream()
            .map(c -> column(other, from, type -> type == c.type(), c.type()))
            .toList();
    return new Relation(
        first.sql() + " " + operator + " " + project("SELECT ", terms, from, "").sql(),
        first.columns(),
        first.rows() + from.rows());
  }

  private Relation select(Dice dice, int depth) {
    Relation from = fromWhere(dice.fork(), depth);
    int shape = dice.below(20);
    List<Term> terms = some(dice.fork(), 1, 4, d -> value(d, from));
    if (shape < 7) {
      dice.maybe(nested && depth == 0 ? 25 : 0).ifPresent(d -> terms.add(subQueries.term(d, from)));
      return project("SELECT ", terms, from, "");
    }
    if (shape < 9) {
      return project("SELECT DISTINCT ", terms, from, "");
    }
    if (shape < 10 && nested) {
      terms.add(
          ifRepaired(dice, 25)
              .map(d -> Expressions.distinctWindow(d, from))
              .orElseGet(() -> window(dice, from)));
      return project("SELECT ", terms, from, "");
    }
    List<Term> keys =
        some(
            dice.fork(),
            shape < 14 && depth == 0 ? 0 : 1,
            shape < 14 ? depth : 3,
            d -> value(d, from));
    List<String> groups = keys.stream().map(Term::sql).distinct().toList();
    // The engines disagree on a rollup that has one column of a chain under two names.
    boolean aliased =
        groups.stream().map(g -> g.replaceAll("x\\d+\\.k", "k")).distinct().count() < groups.size();
    String grouping =
        dice.chance(nested && rollups && !aliased ? 8 : 0)
            ? " GROUP BY ROLLUP (%s)"
            : " GROUP BY %s";
    String tail = groups.isEmpty() ? "" : grouping.formatted(String.join(", ", groups));
    keys.addAll(some(dice.fork(), 1, 3, d -> aggregate(d, from, depth == 0)));
    ifRepaired(dice, 8).ifPresent(d -> keys.add(RowValues.countDistinct(d, from)));
    String having =
        dice.maybe(15)
            .map(d -> d.oneOf(" HAVING COUNT(*) > 2", " HAVING MIN(" + integer(d, from) + ") < 2"))
            .orElse("");
    return project("SELECT ", keys, from, tail + having);
  }

  private static Relation project(String head, List<Term> terms, Relation from, String tail) {
    String list =
        IntStream.range(0, terms.size())
            .mapToObj(i -> terms.get(i) + " AS o" + i)
            .collect(joining(", "));
    List<Term> columns =
        IntStream.range(0, terms.size()).mapToObj(i -> terms.get(i).as("o" + i)).toList();
    return new Relation(head + list + " FROM " + from.sql() + tail, columns, from.rows());
  }

  private static <T> List<T> some(Dice dice, int min, int max, Function<Dice, T> maker) {
    List<T> made = new ArrayList<>();
    for (int count = min + dice.below(Math.max(0, max - min) + 1); made.size() < count; ) {
      made.add(maker.apply(dice.fork()));
    }
    return made;
  }

  /** Returns a FROM clause with its WHERE clause. */
  private Relation fromWhere(Dice dice, int depth) {
    List<String> where = new ArrayList<>();
    Relation from = join(dice.fork(), depth, where);
    dice.maybe(45).ifPresent(d -> where.add(predicate(d, from, true)));
    dice.maybe(12).ifPresent(d -> where.add(predicate(d, from, true)));
    ifRepaired(dice, 4).ifPresent(d -> where.add(RowValues.predicate(d, from)));
    ifRepaired(dice, 8).ifPresent(d -> where.add(Expressions.withForeignParameter(d, from)));
    dice.maybe(!nested ? 0 : depth == 0 ? 35 : 5)
        .ifPresent(d -> where.add(subQueries.condition(d, from)));
    dice.maybe(nested && depth == 0 ? 4 : 0)
        .ifPresent(d -> where.add(subQueries.condition(d, from)));
    return new Relation(from.sql() + clause(" WHERE ", where), from.columns(), from.rows());
  }

  private static String clause(String keyword, List<String> conditions) {
    return conditions.isEmpty() ? "" : keyword + String.join(" AND ", conditions);
  }

  /** How the items of a FROM clause are written. */
  private enum Syntax {
    ON,
    COMMAS,
    MIXED
  }

  /** Which earlier items an item is joined to. */
  private enum Shape {
    CHAIN,
    CYCLE,
    STAR,
    CLIQUE,
    RANDOM
  }

  /** Joins some items. Conditions that belong in WHERE are added to {@code where}. */
  private Relation join(Dice dice, int depth, List<String> where) {
    int count =
        nested
            ? dice.oneOf(2, 3, 3, 4) - Math.min(depth, 1)
            : Math.min(dice.oneOf(2, 3, 3, 3, 4, 4, 5, 6, 7), maxItems);
    Syntax syntax = dice.oneOf(Syntax.ON, Syntax.COMMAS, nested ? Syntax.MIXED : Syntax.ON);
    Shape shape = dice.oneOf(Shape.values());
    Optional<Relation> chain = ifRepaired(dice, nested ? 25 : 0).map(chains::random);
    count -= chain.isPresent() ? 2 : 0;
    Relation from =
        dice.maybe(chain.isEmpty() && count + 2 <= maxItems ? 6 : 0)
            .map(this::using)
            .or(() -> chain)
            .orElseGet(() -> item(dice.fork(), depth));
    List<Relation> items = new ArrayList<>(List.of(from));
    for (int i = 1; i < count; i++) {
      Dice own = dice.fork();
      Relation item = item(own.fork(), depth);
      List<String> on = new ArrayList<>();
      double rows = from.rows() * item.rows();
      boolean disconnected = own.chance(3);
      for (Relation partner :
          disconnected ? List.<Relation>of() : partners(own.fork(), shape, items, i == count - 1)) {
        Dice key = own.fork();
        // Further keys would leave nothing to compare.
        rows *= on.isEmpty() || rows > MIN_ROWS ? addKey(key, partner, item, on) : 1;
      }
      for (Dice more = own.fork(); rows > rowBudget && on.size() < 8; ) {
        rows *= addKey(more.fork(), more.pick(items), item, on);
      }
      Relation both = from.with(item, "", rows);
      own.maybe(12).ifPresent(d -> on.add(predicate(d, both, true)));
      String keyword =
          syntax == Syntax.MIXED ? own.oneOf("", "", "", "LEFT ", "LEFT ", "RIGHT ", "FULL ") : "";
      // A sub-query that reads both sides of a full join is left to Calcite, which fails.
      List<Relation> sides =
          keyword.equals("FULL ") ? List.of(from, item) : List.of(from, item, both, both);
      own.maybe(syntax == Syntax.MIXED && depth == 0 ? 6 : 0)
          .ifPresent(d -> on.add(subQueries.condition(d, d.pick(sides))));
      String sql;
      if (syntax == Syntax.COMMAS) {
        where.addAll(on);
        sql = from.sql() + ", " + item.sql();
      } else if (on.isEmpty()) {
        sql = from.sql() + " CROSS JOIN " + item.sql();
      } else {
        sql = from.sql() + " " + keyword + "JOIN " + item.sql() + clause(" ON ", on);
      }
      from = from.with(item, sql, keyword.isEmpty() ? rows : rows + from.rows() + item.rows());
      items.add(item);
    }
    return from;
  }

  private static double addKey(Dice dice, Relation left, Relation right, List<String> on) {
    Condition key = key(dice, left, right);
    boolean repeated = on.contains(key.sql());
    on.add(key.sql());
    return repeated ? 1 : key.selectivity();
  }

  private static List<Relation> partners(
      Dice dice, Shape shape, List<Relation> items, boolean last) {
    Relation first = items.get(0);
    Relation previous = items.get(items.size() - 1);
    return switch (shape) {
      case CHAIN -> List.of(previous);
      case CYCLE -> last && items.size() > 1 ? List.of(previous, first) : List.of(previous);
      case STAR -> List.of(first);
      case CLIQUE -> items.subList(Math.max(0, items.size() - (last ? 3 : 2)), items.size());
      case RANDOM -> some(dice, 1, 2, d -> d.pick(items));
    };
  }

  private Relation table(Dice dice) {
    return dice.pick(tables).as(alias());
  }

  private String alias() {
    return "x" + aliases++;
  }

  private Relation item(Dice dice, int depth) {
    Relation table = table(dice);
    Optional<Dice> rowKeys = ifRepaired(dice, nested ? 6 : 0);
    if (rowKeys.isPresent()) {
      return derived(RowValues.query(rowKeys.get(), table, table(dice), rowBudget));
    }
    int kind = dice.below(!nested ? 39 : depth == 0 ? 49 : 40);
    if (kind < 35) {
      return table;
    }
    if (kind < 39) {
      String where = " WHERE " + predicate(dice.fork(), table, true);
      return derived(project("SELECT ", some(dice, 2, 3, d -> value(d, table)), table, where));
    }
    if (kind < 40) {
      String alias = alias();
      return new Relation(
          "(VALUES (0, 1), (1, 1), (1, 1), (2, CAST(NULL AS INTEGER))) " + alias + " (o0, o1)",
          List.of(
              new Term(alias + ".o0", Type.INTEGER, 0.4),
              new Term(alias + ".o1", Type.INTEGER, 0.6)),
          4);
    }
    if (kind < 46) {
      Relation query = query(dice.fork(), depth + 1);
      String order = dice.maybe(15).map(d -> orderBy(d, query)).orElse("");
      return derived(new Relation(query.sql() + order, query.columns(), query.rows()));
    }
    if (kind < 48) {
      Relation other = table(dice);
      Condition key = key(dice.fork(), table, other);
      String keyword = dice.oneOf(" JOIN ", " JOIN ", " LEFT JOIN ");
      String sql = table.sql() + keyword + other.sql() + " ON " + key.sql();
      double rows = table.rows() * (1 + other.rows() * key.selectivity());
      return rows > rowBudget ? table : table.with(other, sql, rows).parenthesised();
    }
    return guardedDivision(dice, table);
  }

  /** Divides by a column whose zeros only a join below removes. */
  private Relation guardedDivision(Dice dice, Relation table) {
    Term divisor = integer(dice, table);
    String alias = alias();
    String guard =
        " JOIN (VALUES (1), (2), (4)) %s (k) ON %s = %s.k".formatted(alias, divisor, alias);
    List<Term> terms = List.of(divisor.as("(4 / $)").withDensity(0.4), value(dice, table));
    return derived(project("SELECT ", terms, table, guard));
  }

  private Relation derived(Relation query) {
    return query.parenthesised().as(alias());
  }

  /** Returns a triangle or a path, written with USING or NATURAL JOIN. */
  private Relation using(Dice dice) {
    boolean natural = dice.chance(50);
    boolean closed = dice.chance(60);
    List<String> edges = new ArrayList<>();
    double rows = 1;
    for (String names : List.of("a b", "b c", closed ? "a c" : "c d")) {
      Relation table = table(dice);
      Term from = integer(dice, table);
      Term to = integer(dice, table);
      String[] name = names.split(" ");
      edges.add(
          "(SELECT %s AS %s, %s AS %s FROM %s) %s"
              .formatted(from, name[0], to, name[1], table.sql(), alias()));
      rows *= table.rows() * (edges.size() == 1 ? 1 : Math.max(from.density(), to.density()));
    }
    if (rows > 5 * rowBudget) {
      return table(dice);
    }
    String from =
        natural
            ? String.join(" NATURAL JOIN ", edges)
            : "%s JOIN %s USING (b) JOIN %s USING (%s)"
                .formatted(edges.get(0), edges.get(1), edges.get(2), closed ? "a, c" : "c");
    List<Term> terms =
        List.of("a", "b", "c").stream().map(name -> new Term(name, Type.BIGINT, 0.4)).toList();
    return derived(project("SELECT ", terms, new Relation(from, terms, rows), ""));
  }
}
