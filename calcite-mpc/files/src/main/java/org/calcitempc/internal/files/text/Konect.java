package org.calcitempc.internal.files.text;

import java.io.IOException;
import java.util.regex.Pattern;

/** What a KONECT graph must keep to, beyond being delimited text. */
final class Konect {
  /** Its banner, further comments, and an edge between two numbers. */
  private static final Pattern OPENING =
      Pattern.compile("\\s*%\\s*(sym|asym|bip)\\b.*\\R(%.*\\R)*+\\s*\\d+[ \\t]+\\d+\\s");

  private Konect() {}

  /** If a file is one, refuses a word among the numbers of its nodes, which would make all text. */
  static void check(Layout layout, Survey survey) throws IOException {
    for (int i = 0; i < Math.min(2, layout.required()); i++) {
      ColumnProfile profile = survey.profiles().get(i);
      if (!profile.isDeclared()
          && profile.turnsToText()
          && OPENING.matcher(layout.input().head()).lookingAt()) {
        Example word = profile.example(ColumnProfile.Trait.TEXT);
        String setting = "'type." + layout.names().get(i) + " = varchar'";
        throw layout.error(
            new RowFault(
                word.line(), i, Text.quote(word.value()) + " is not the number of a node", setting),
            survey.blocks().get(word.block()).firstLine());
      }
    }
  }
}
