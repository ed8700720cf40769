package org.calcitempc.internal.cli.completion;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.calcite.sql.parser.SqlAbstractParserImpl;
import org.calcitempc.internal.library.Library;
import org.jline.reader.Candidate;

/**
 * Offers the tables, columns, keywords and functions that fit at the cursor. It asks the connection
 * each time, since files and views come and go.
 */
public final class SqlCompleter {
  /** Those in daily use. The parser's hundreds would bury them. */
  private static final List<String> KEYWORDS =
      List.of(
          """
          ALL ANALYZE AND ANTI ANY AS ASC ASOF BETWEEN BIGINT BOOLEAN BY CASE COPY CREATE CROSS CUBE
          CURRENT DATE DECIMAL DESC DESCRIBE DISTINCT DOUBLE DROP ELSE END EXCEPT EXISTS EXPLAIN FALSE
          FILTER FIRST FOLLOWING FROM FULL GROUP GROUPING HAVING ILIKE IN INNER INTEGER INTERSECT
          INTERVAL IS JOIN LAST LATERAL LEFT LIKE LIMIT MATERIALIZED NATURAL NOT NULL NULLS OFFSET ON OR
          ORDER OUTER OVER PARTITION PRECEDING QUALIFY RANGE RECURSIVE REPLACE RIGHT ROLLUP ROW ROWS
          SELECT SEMI SETS SHOW TABLE TABLES THEN TIMESTAMP TO TRUE UNBOUNDED UNION UNNEST USING VALUES
          VARCHAR VIEW WHEN WHERE WINDOW WITH WITHIN"""
              .split("\\s"));

  private static final Set<String> BEFORE_TABLE =
      Set.of("FROM", "JOIN", "TABLE", "VIEW", "DESCRIBE", "COPY");
  private static final Set<String> CLAUSES =
      Set.of("SELECT", "FROM", "WHERE", "GROUP", "ORDER", "WINDOW", "VALUES");
  private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\d_]*");

  private final BooleanSupplier dataIsSmall;

  /**
   * A file is read to learn its columns. So only if the data is small are all tables' columns
   * offered in a statement that names no table yet.
   */
  public SqlCompleter(BooleanSupplier dataIsSmall) {
    this.dataIsSmall = dataIsSmall;
  }

  public List<Candidate> candidates(TypedName typed, Connection connection) throws SQLException {
    if (typed.isInText()) {
      return List.of();
    }
    Offer offer = new Offer(typed, connection.getMetaData());
    List<ListedTable> all = offer.relations();
    String current = connection.getSchema();
    List<ListedTable> local = all.stream().filter(each -> each.schema().equals(current)).toList();
    List<Lexeme> before = typed.before();
    Map<String, ListedTable> named = named(typed, all, local);
    if (before.size() > 1 && before.get(before.size() - 1).is(".")) {
      String qualifier = before.get(before.size() - 2).name();
      ListedTable relation = named.get(qualifier);
      if (relation != null) {
        offer.columns(List.of(relation));
      }
      offer.tables(all.stream().filter(each -> each.schema().equalsIgnoreCase(qualifier)).toList());
    } else if (expectsTable(before)) {
      offer.tables(local);
      offer.names("schema", all.stream().map(ListedTable::schema).toList());
    } else {
      if (!before.isEmpty()) {
        offer.columns(named.isEmpty() && dataIsSmall.getAsBoolean() ? local : named.values());
        offer.tables(local);
        offer.words("function", Library.names());
      }
      offer.words("keyword", KEYWORDS);
    }
    return List.copyOf(offer.candidates.values());
  }

  private static boolean expectsTable(List<Lexeme> before) {
    if (before.isEmpty()) {
      return false;
    }
    String last = upper(before.get(before.size() - 1).text());
    int depth = 0;
    for (int i = before.size() - 1; i >= 0 && depth >= 0; i--) {
      Lexeme token = before.get(i);
      depth += token.is(")") ? 1 : token.is("(") ? -1 : 0;
      if (depth < 0
          && i + 1 < before.size()
          && !CLAUSES.contains(upper(before.get(i + 1).text()))) {
        // A call, whose FROM is that of extract(year FROM ...), or else a join in brackets.
        return last.equals("JOIN");
      }
      if (depth == 0 && last.equals(",") && CLAUSES.contains(upper(token.text()))) {
        return token.is("FROM");
      }
    }
    return BEFORE_TABLE.contains(last);
  }

  /** Returns the tables that the statement names, by their names and their aliases. */
  private static Map<String, ListedTable> named(
      TypedName typed, List<ListedTable> all, List<ListedTable> local) {
    List<Lexeme> tokens = Stream.concat(typed.before().stream(), typed.after().stream()).toList();
    Map<String, ListedTable> named = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (int i = 0; i < tokens.size(); i++) {
      boolean qualified = i > 1 && tokens.get(i - 1).is(".");
      for (ListedTable relation : qualified ? all : local) {
        if (tokens.get(i).name().equalsIgnoreCase(relation.name())
            && (!qualified || tokens.get(i - 2).name().equalsIgnoreCase(relation.schema()))) {
          named.putIfAbsent(relation.name(), relation);
          int next = i + 1 < tokens.size() && tokens.get(i + 1).is("AS") ? i + 2 : i + 1;
          if (next < tokens.size() && tokens.get(next).isName()) {
            named.put(tokens.get(next).name(), relation);
          }
        }
      }
    }
    return named;
  }

  private static String upper(String text) {
    return text.toUpperCase(Locale.ROOT);
  }

  private record ListedTable(String schema, String name) {}

  /**
   * Gathers the candidates that begin with what was typed. Of two that read alike, the first stays.
   */
  private static final class Offer {
    private final TypedName typed;
    private final DatabaseMetaData metadata;
    private final Map<String, Candidate> candidates = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    Offer(TypedName typed, DatabaseMetaData metadata) {
      this.typed = typed;
      this.metadata = metadata;
    }

    List<ListedTable> relations() throws SQLException {
      List<ListedTable> relations = new ArrayList<>();
      try (ResultSet rows = metadata.getTables(null, null, "%", null)) {
        while (rows.next()) {
          relations.add(
              new ListedTable(rows.getString("TABLE_SCHEM"), rows.getString("TABLE_NAME")));
        }
      }
      return relations;
    }

    void tables(List<ListedTable> relations) throws SQLException {
      names("table", relations.stream().map(ListedTable::name).toList());
    }

    void columns(Collection<ListedTable> relations) throws SQLException {
      List<String> columns = new ArrayList<>();
      for (ListedTable relation : Set.copyOf(relations)) {
        try (ResultSet rows =
            metadata.getColumns(null, literal(relation.schema()), literal(relation.name()), "%")) {
          while (rows.next()) {
            columns.add(rows.getString("COLUMN_NAME"));
          }
        }
      }
      names("column", columns);
    }

    void names(String kind, List<String> names) throws SQLException {
      String quote = metadata.getIdentifierQuoteString();
      String unquote = quote.equals("[") ? "]" : quote;
      for (String name : names) {
        if (typed.begins(name) && name.chars().noneMatch(Character::isISOControl)) {
          add(
              kind,
              typed.isQuoted() || needsQuotes(name)
                  ? quote + name.replace(unquote, unquote + unquote) + unquote
                  : name);
        }
      }
    }

    /** Offers words in the case that was typed. With nothing typed they would bury the names. */
    void words(String kind, Collection<String> words) {
      String start = typed.word();
      for (String word : words) {
        if (!start.isEmpty() && !typed.isQuoted() && typed.begins(word)) {
          add(kind, start.equals(upper(start)) ? upper(word) : word.toLowerCase(Locale.ROOT));
        }
      }
    }

    private void add(String kind, String text) {
      // A space would be in the way of the '.', ',' or '(' that often follows all but a keyword.
      candidates.putIfAbsent(
          text, new Candidate(text, text, kind + "s", null, null, null, kind.equals("keyword")));
    }

    private boolean needsQuotes(String name) throws SQLException {
      return !PLAIN_NAME.matcher(name).matches()
          || KEYWORDS.contains(upper(name))
          || SqlAbstractParserImpl.getSql92ReservedWords().contains(upper(name))
          || (metadata.storesUpperCaseIdentifiers() && !name.equals(upper(name)))
          || (metadata.storesLowerCaseIdentifiers() && !name.equals(name.toLowerCase(Locale.ROOT)));
    }

    /** Returns the pattern of JDBC that matches only one name. */
    private static String literal(String name) {
      return name.replaceAll("[\\\\_%]", "\\\\$0");
    }
  }
}
