package org.calcitempc.internal.cli.completion;

import java.util.List;
import java.util.regex.Pattern;

/** A token of SQL that may be unfinished, which Calcite's lexer would refuse. */
record Lexeme(String text, int start) {
  private static final Pattern TOKEN =
      Pattern.compile(
          String.join(
              "|",
              "--[^\\n]*+",
              "(?s:/\\*.*?(?:\\*/|\\z))",
              "(?:'[^']*+'?)++",
              "(?:\"[^\"\\n]*+\"?)++",
              "(?:`[^`\\n]*+`?)++",
              "[\\p{L}\\p{M}\\p{N}_$]++",
              "\\S"));

  static List<Lexeme> split(String sql) {
    return TOKEN
        .matcher(sql)
        .results()
        .map(token -> new Lexeme(token.group(), token.start()))
        .toList();
  }

  int end() {
    return start + text.length();
  }

  boolean is(String word) {
    return text.equalsIgnoreCase(word);
  }

  boolean isComment() {
    return text.startsWith("--") || text.startsWith("/*");
  }

  boolean isString() {
    return text.startsWith("'");
  }

  boolean isQuoted() {
    return text.startsWith("\"") || text.startsWith("`");
  }

  boolean isName() {
    return isQuoted() || Character.isLetter(text.codePointAt(0)) || text.startsWith("_");
  }

  /** Returns the name without its quotes. */
  String name() {
    if (!isQuoted()) {
      return text;
    }
    String quote = text.substring(0, 1);
    return text.substring(1).replaceAll(quote + "(" + quote + "?)", "$1");
  }
}
