package org.calcitempc.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"a ';' b", "a 'it''s;'", "a \";\" `;`", "a -- ;'\nb", "a /* ; */ b", "/*/;*/ a"})
  void aSemicolonInQuotesOrCommentsEndsNothing(String statement) {
    assertThat(Script.split(statement + "; -- done")).containsExactly(statement);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a 'b;", "/* a;"})
  void whatIsNotClosedIsLeftForTheParserToRefuse(String statement) {
    assertThat(Script.split(statement)).containsExactly(statement);
  }

  @Test
  void statementsKeepTheirLineAndColumn() {
    assertThat(Script.split("a\nb;;c;\nd")).containsExactly("a\nb", "\n   c", "\n     \nd");
  }
}
