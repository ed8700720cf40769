package org.calcitempc.internal.cli.completion;

import java.util.ArrayList;
import java.util.List;
import org.jline.reader.CompletingParsedLine;

/** The name that ends at the cursor, which may be empty, and the statement around it. */
public final class TypedName implements CompletingParsedLine {
  private final String line;
  private final int cursor;
  private final List<Lexeme> before = new ArrayList<>();
  private final List<Lexeme> after = new ArrayList<>();
  private String word = "";
  private boolean inText;

  private TypedName(String line, int cursor) {
    this.line = line;
    this.cursor = cursor;
  }

  public static TypedName at(String line, int cursor) {
    TypedName name = new TypedName(line, cursor);
    for (Lexeme token : Lexeme.split(line.substring(0, cursor))) {
      boolean last = token.end() == cursor;
      name.inText = last && (token.isComment() || token.isString());
      if (token.is(";")) {
        name.before.clear();
      } else if (last && (token.isName() || Character.isDigit(token.text().charAt(0)))) {
        name.word = token.text();
      } else if (!token.isComment()) {
        name.before.add(token);
      }
    }
    Lexeme.split(line.substring(cursor)).stream()
        .takeWhile(token -> !token.is(";"))
        .filter(token -> !token.isComment())
        .forEach(name.after::add);
    return name;
  }

  List<Lexeme> before() {
    return before;
  }

  List<Lexeme> after() {
    return after;
  }

  /** Returns whether the cursor is in a string or a comment. */
  boolean isInText() {
    return inText;
  }

  boolean isQuoted() {
    return !word.isEmpty() && new Lexeme(word, 0).isQuoted();
  }

  boolean begins(String name) {
    String typed = new Lexeme(word, 0).name();
    return name.regionMatches(true, 0, typed, 0, typed.length());
  }

  @Override
  public String word() {
    return word;
  }

  @Override
  public int wordCursor() {
    return word.length();
  }

  @Override
  public int wordIndex() {
    return 0;
  }

  @Override
  public List<String> words() {
    return List.of(word);
  }

  @Override
  public String line() {
    return line;
  }

  @Override
  public int cursor() {
    return cursor;
  }

  @Override
  public CharSequence escape(CharSequence candidate, boolean complete) {
    return candidate;
  }

  @Override
  public int rawWordCursor() {
    return word.length();
  }

  @Override
  public int rawWordLength() {
    return word.length();
  }
}
