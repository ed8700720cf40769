package org.calcitempc.internal.sql;

import com.google.common.base.Throwables;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.runtime.CalciteContextException;
import org.apache.calcite.schema.Schemas;
import org.apache.calcite.sql.parser.SqlAbstractParserImpl;
import org.apache.calcite.sql.parser.SqlParseException;
import org.apache.calcite.sql.parser.SqlParser;
import org.apache.calcite.sql.parser.SqlParserImplFactory;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.parser.SqlParserUtil;
import org.apache.calcite.sql.parser.impl.SqlParserImpl;
import org.calcitempc.internal.library.Library;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.PathNames;
import org.jspecify.annotations.Nullable;

/** Turns the parser's and the validator's complaints into one sentence that says what to do. */
public final class SqlMistakes {
  private static final Pattern NOT_FOUND =
      Pattern.compile("(Object|Table|Column) '([^']+)' not found");
  private static final Pattern WORD =
      Pattern.compile("\"([^\"]+)\"|`([^`]+)`|([\\p{L}_][\\p{L}\\p{N}_$]*)");

  /** Babel lets a select item use an alias, and takes an unknown column for its own alias. */
  private static final Pattern SELF_REFERENCE =
      Pattern.compile("The definition of column '([^']+)' depends on itself.*: '\\1'$");

  /** Near an error, these are far more often meant as keywords than as names. */
  private static final Pattern CLAUSE =
      Pattern.compile(
          "select|from|where|group|order|by|having|join|on|using|and|or|not|as|limit|union|in|is|case|when|then|else|end|distinct|null",
          Pattern.CASE_INSENSITIVE);

  private static final Pattern BEFORE_NAME =
      Pattern.compile("(\\.|\\bas\\s)\\s*$", Pattern.CASE_INSENSITIVE);
  private static final Pattern NO_FUNCTION =
      Pattern.compile("No match found for function signature (\\w+)\\(");

  /**
   * Not every text after FROM is a path: {@code substring(url FROM '/')} must not read the disk.
   */
  private static final Pattern PATH =
      Pattern.compile("(?i)\\b(?:from\\s|join\\s|read_\\w+\\()\\s*'(\\w[^']*|[^']*\\.\\w+)'");

  private static final int MAX_LISTED = 12;

  /**
   * A keyword that needs quotes is at most this many words before the place where parsing fails.
   */
  private static final int WORDS_TRIED = 3;

  private SqlMistakes() {}

  /** Returns a clearer exception, or the same one. */
  public static RuntimeException explain(
      RuntimeException e, String sql, CalcitePrepare.Context context) {
    for (Throwable cause : Throwables.getCausalChain(e)) {
      if (cause instanceof MpcException own) {
        return own;
      }
    }
    for (Throwable cause : Throwables.getCausalChain(e)) {
      if (cause instanceof SqlParseException syntax) {
        String problem = String.valueOf(syntax.getMessage()).lines().findFirst().orElse("").strip();
        // The parser's own explanations do not say where, and are not about a keyword.
        SqlParserPos position = syntax.getPos();
        return new Mistake(
            "Syntax error: "
                + problem
                + (syntax.getCause() instanceof IllegalArgumentException && position != null
                    ? " (line "
                        + position.getLineNum()
                        + ", column "
                        + position.getColumnNum()
                        + ")"
                    : keywordAdvice(sql, position, context)),
            e);
      }
      if (cause instanceof RelOptPlanner.CannotPlanException
          && String.valueOf(cause.getMessage())
              .contains("Missing conversion is LogicalTableModify")) {
        return new Mistake("The table is read-only", e);
      }
      if (cause instanceof CalciteContextException) {
        String problem =
            SELF_REFERENCE
                .matcher(String.valueOf(cause.getMessage()))
                .replaceFirst("Column '$1' not found in any table");
        return new Mistake(problem + nameAdvice(problem, sql, context), e);
      }
    }
    return e;
  }

  private static String nameAdvice(String problem, String sql, CalcitePrepare.Context context) {
    Matcher function = NO_FUNCTION.matcher(problem);
    if (function.find()) {
      String name = function.group(1).toLowerCase(Locale.ROOT);
      return Library.names().contains(name)
          ? ""
          : Spelling.suggestion(name, Library.names()).orElse("");
    }
    Matcher missing = NOT_FOUND.matcher(problem);
    if (!missing.find() || problem.contains("did you mean")) {
      return "";
    }
    CalciteSchema schema = schemaAt(context.getRootSchema(), context.getDefaultSchemaPath());
    boolean isColumn = missing.group(1).equals("Column");
    if (isColumn && sql.contains(" // ")) {
      return "; note that // begins a comment, and / divides integers";
    }
    Collection<String> names = isColumn ? columnsIn(sql, context) : schema.getTableNames();
    return Spelling.suggestion(missing.group(2), names)
        .orElse(
            names.isEmpty() || names.size() > MAX_LISTED || missing.group(1).equals("Table")
                ? ""
                : "; the "
                    + (isColumn ? "columns" : "tables")
                    + " are "
                    + String.join(", ", names));
  }

  private static Set<String> columnsIn(String sql, CalcitePrepare.Context context) {
    Set<String> words = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    WORD.matcher(sql).results().forEach(word -> words.add(word.group().replaceAll("[\"`]", "")));
    List<String> paths = PATH.matcher(sql).results().map(path -> path.group(1)).toList();
    return columnsOf(
        words,
        paths,
        context.getRootSchema(),
        context.getDefaultSchemaPath(),
        context.getTypeFactory());
  }

  /**
   * Returns the columns of those tables of a schema whose names are among the given words, and of
   * some paths.
   */
  static Set<String> columnsOf(
      Set<String> words,
      Collection<String> paths,
      CalciteSchema root,
      List<String> path,
      RelDataTypeFactory types) {
    CalciteSchema schema = schemaAt(root, path);
    Set<String> columns = new LinkedHashSet<>();
    Stream<String> named = schema.getTableNames().stream().filter(words::contains);
    for (String name : Stream.concat(named, paths.stream().map(PathNames::of)).toList()) {
      CalciteSchema owner =
          PathNames.pathOf(name) == null ? schema : schemaAt(root, List.of(PathNames.SCHEMA));
      try {
        CalciteSchema.TableEntry entry = owner.getTable(name, true);
        columns.addAll(
            entry == null ? List.of() : entry.getTable().getRowType(types).getFieldNames());
      } catch (MpcException unreadable) {
        // The word may be a column that shares its name with a broken file.
        continue;
      }
    }
    return columns;
  }

  static CalciteSchema schemaAt(CalciteSchema root, List<String> path) {
    CalciteSchema schema = Schemas.subSchema(root, path);
    return schema == null ? root : schema;
  }

  /**
   * Tries quoting each keyword just before the error, and names the one that gets the parser past
   * it.
   */
  private static String keywordAdvice(
      String sql, @Nullable SqlParserPos position, CalcitePrepare.Context context) {
    CalciteConnectionConfig config = context.config();
    if (position == null
        || position.getLineNum() < 1
        || position.getLineNum() > sql.lines().count()) {
      return "";
    }
    SqlParser.Config parser =
        SqlParser.config()
            .withQuoting(config.quoting())
            .withConformance(AnalystConformance.replacing(config.conformance()))
            .withParserFactory(
                config.parserFactory(SqlParserImplFactory.class, SqlParserImpl.FACTORY));
    int failed = offset(sql, position);
    List<MatchResult> words =
        WORD.matcher(sql).results().filter(word -> word.group(3) != null).toList();
    int next = (int) words.stream().filter(word -> word.start() <= failed).count();
    SqlAbstractParserImpl.Metadata keywords = SqlParser.create("", parser).getMetadata();
    String open = config.quoting().string;
    String close = open.equals("[") ? "]" : open;
    String best = "";
    int farthest = failed + open.length() + close.length();
    Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    names.addAll(columnsIn(sql, context));
    names.addAll(schemaAt(context.getRootSchema(), context.getDefaultSchemaPath()).getTableNames());
    for (MatchResult word :
        words.subList(Math.max(0, next - WORDS_TRIED), Math.min(words.size(), next + 1))) {
      boolean mayBeName =
          names.contains(word.group())
              || !CLAUSE.matcher(word.group()).matches()
              || BEFORE_NAME.matcher(sql.substring(0, word.start())).find();
      if (mayBeName && keywords.isKeyword(word.group().toUpperCase(Locale.ROOT))) {
        String quoted = open + word.group() + close;
        int reached =
            parsedUpTo(sql.substring(0, word.start()) + quoted + sql.substring(word.end()), parser);
        if (reached > farthest && reached > word.start() + quoted.length() + 1) {
          farthest = reached;
          best =
              " '"
                  + word.group()
                  + "' is a reserved keyword; to use it as a name, put it in quotes: "
                  + quoted;
        }
      }
    }
    return best;
  }

  /** Returns the offset at which parsing fails. */
  private static int parsedUpTo(String sql, SqlParser.Config config) {
    try {
      SqlParser.create(sql, config).parseStmt();
      return Integer.MAX_VALUE;
    } catch (SqlParseException e) {
      return e.getPos() == null ? 0 : offset(sql, e.getPos());
    }
  }

  private static int offset(String sql, SqlParserPos position) {
    return SqlParserUtil.lineColToIndex(sql, position.getLineNum(), position.getColumnNum());
  }

  /** A statement that is not valid SQL, or does not fit the schema. */
  public static final class Mistake extends MpcException {
    private static final long serialVersionUID = 1L;

    private Mistake(String message, Throwable cause) {
      super(message, cause);
    }
  }
}
