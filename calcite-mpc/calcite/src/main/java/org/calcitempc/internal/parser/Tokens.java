package org.calcitempc.internal.parser;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.calcite.util.Util;

/**
 * The decisions of the grammar that a fixed number of tokens cannot make. None consumes a token.
 */
final class Tokens implements AnalystParserConstants {
  private static final Set<Integer> CLAUSE_ENDS =
      Set.of(
          EOF, SEMICOLON, RPAREN, FROM, WHERE, GROUP, HAVING, WINDOW, QUALIFY, ORDER, LIMIT, OFFSET,
          FETCH, UNION, INTERSECT, EXCEPT, SET_MINUS);

  /** The units that Calcite's own syntax for intervals has. */
  private static final Pattern STANDARD_UNIT =
      Pattern.compile("(?i)(year|quarter|month|week|day|hour|minute|second)s?");

  private Tokens() {}

  /** Keywords are declared together, just before the literals. */
  static boolean isKeyword(Token token) {
    return token.kind > EOF && token.kind < UNSIGNED_INTEGER_LITERAL;
  }

  static boolean isText(Token token) {
    return is(token, QUOTED_STRING, BIG_QUERY_QUOTED_STRING, BIG_QUERY_DOUBLE_QUOTED_STRING);
  }

  static String unquoted(Token token) {
    return isText(token) ? token.image.substring(1, token.image.length() - 1) : token.image;
  }

  static boolean endsClause(Token token) {
    return CLAUSE_ENDS.contains(token.kind);
  }

  static boolean startLastComma(AnalystParser parser) {
    return parser.getToken(1).kind == COMMA && endsClause(parser.getToken(2));
  }

  static boolean startLastCommaInBrackets(AnalystParser parser) {
    return parser.getToken(1).kind == COMMA && is(parser.getToken(2), RPAREN, RBRACKET);
  }

  /** Makes a name of a keyword that stands between AS and the end of a select item. */
  static void takeAliasForName(AnalystParser parser) {
    if (parser.getToken(1).kind == AS
        && isKeyword(parser.getToken(2))
        && parser.getToken(2).kind != FROM
        && (parser.getToken(3).kind == COMMA || endsClause(parser.getToken(3)))) {
      parser.getToken(2).kind = IDENTIFIER;
    }
  }

  /** Within the brackets of a window, these words are not the name of another window. */
  static boolean startFrame(AnalystParser parser) {
    return is(parser.getToken(1), ROWS, RANGE);
  }

  /** In SQL Server's {@code CONVERT(DATE, x)}, these words are not columns. */
  static boolean startTypeToConvertTo(AnalystParser parser) {
    return is(parser.getToken(1), DATE, TIME, TIMESTAMP, UUID, VARIANT)
        && is(parser.getToken(2), COMMA, WITHOUT, ARRAY, MULTISET);
  }

  /**
   * In {@code t SEMI JOIN u}, SEMI is an alias if columns are qualified with it, and nothing else
   * in the statement has that name.
   */
  static boolean startSemiJoin(AnalystParser parser) {
    Token word = parser.getToken(1);
    if (!is(word, SEMI, ANTI) || parser.getToken(2).kind != JOIN) {
      return false;
    }
    boolean qualifies = false;
    for (Token token = parser.token_source.firstToken;
        token.kind != EOF;
        token = after(token, parser)) {
      if (token.kind == word.kind) {
        Token next = after(token, parser);
        if (!is(next, DOT, JOIN)) {
          return true;
        }
        qualifies |= next.kind == DOT;
      }
    }
    return !qualifies;
  }

  /** To Calcite, a statement that is DESCRIBE and a query asks for the plan, and that stays so. */
  static boolean startDescriptionOfColumns(AnalystParser parser) {
    if (parser.getToken(1).kind != DESCRIBE) {
      return false;
    }
    Token next = parser.getToken(2);
    boolean statement =
        is(next, SELECT, WITH, VALUES, LPAREN, INSERT, UPDATE, DELETE, MERGE)
            || (is(next, STATEMENT, VALUE, UPSERT) && !is(parser.getToken(3), EOF, SEMICOLON));
    return !statement || parser.getToken(0).kind == LPAREN;
  }

  static boolean startIntervalWithoutUnit(AnalystParser parser) {
    return parser.getToken(1).kind == INTERVAL
        && isText(parser.getToken(2))
        && !STANDARD_UNIT.matcher(parser.getToken(3).image).matches()
        && !startIntervalOfOtherUnit(parser);
  }

  /** Matches {@code INTERVAL 500 MILLISECONDS}. */
  static boolean startIntervalOfOtherUnit(AnalystParser parser) {
    return parser.getToken(1).kind == INTERVAL
        && unquoted(parser.getToken(2)).matches("[-+]?[\\d.]+")
        && IntervalText.isUnit(parser.getToken(3).image)
        && !STANDARD_UNIT.matcher(parser.getToken(3).image).matches();
  }

  /** Returns whether the next tokens are a call with such a token among its arguments. */
  static boolean bracketsHold(AnalystParser parser, int kind) {
    return arguments(parser).stream().anyMatch(token -> token.kind == kind);
  }

  static boolean bracketsEndWithNullTreatment(AnalystParser parser) {
    List<Token> tokens = arguments(parser);
    return tokens.size() > 2
        && Util.last(tokens).kind == NULLS
        && is(tokens.get(tokens.size() - 2), IGNORE, RESPECT);
  }

  /**
   * Returns the tokens in the brackets after a name, but not those in further brackets. A query
   * there has its own clauses, and gives none.
   */
  private static List<Token> arguments(AnalystParser parser) {
    if (parser.getToken(2).kind != LPAREN || is(parser.getToken(3), WITH, FROM)) {
      return List.of();
    }
    List<Token> tokens = new ArrayList<>();
    int depth = 1;
    for (Token token = parser.getToken(3); token.kind != EOF; token = after(token, parser)) {
      if (is(token, LPAREN, LBRACKET)) {
        depth++;
      } else if (is(token, RPAREN, RBRACKET)) {
        if (--depth == 0) {
          break;
        }
      } else if (depth == 1) {
        if (is(token, SELECT, VALUES, TABLE, PARTITION)) {
          return List.of();
        }
        tokens.add(token);
      }
    }
    return tokens;
  }

  private static Token after(Token token, AnalystParser parser) {
    if (token.next == null) {
      token.next = parser.token_source.getNextToken();
    }
    return token.next;
  }

  private static boolean is(Token token, int... kinds) {
    return Ints.contains(kinds, token.kind);
  }
}
