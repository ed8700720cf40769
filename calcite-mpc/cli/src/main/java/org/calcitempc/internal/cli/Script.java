package org.calcitempc.internal.cli;

import java.util.ArrayList;
import java.util.List;

/** Cuts SQL into statements, since JDBC takes one at a time and without its semicolon. */
final class Script {
  private Script() {}

  /**
   * Splits at semicolons outside quotes and comments. Each statement is padded to start where it
   * did, so that the line and column in an error are those of the script.
   */
  static List<String> split(String script) {
    List<String> statements = new ArrayList<>();
    int start = 0;
    boolean empty = true;
    int i = 0;
    while (i <= script.length()) {
      char c = i < script.length() ? script.charAt(i) : ';';
      if (c == ';') {
        if (!empty) {
          statements.add(padding(script, start) + script.substring(start, i));
        }
        start = ++i;
        empty = true;
      } else if (script.startsWith("--", i) || script.startsWith("//", i)) {
        i = after(script, "\n", i);
      } else if (script.startsWith("/*", i)) {
        empty &= script.indexOf("*/", i + 2) >= 0;
        i = after(script, "*/", i + 2);
      } else {
        empty &= Character.isWhitespace(c);
        i = "'\"`".indexOf(c) >= 0 ? after(script, String.valueOf(c), i + 1) : i + 1;
      }
    }
    return statements;
  }

  private static int after(String script, String closer, int from) {
    int at = script.indexOf(closer, from);
    return at < 0 ? script.length() : at + closer.length();
  }

  private static String padding(String script, int start) {
    int lines = (int) script.chars().limit(start).filter(c -> c == '\n').count();
    return "\n".repeat(lines) + " ".repeat(start - 1 - script.lastIndexOf('\n', start - 1));
  }
}
