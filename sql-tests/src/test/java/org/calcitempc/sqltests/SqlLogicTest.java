package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A sample of sqllogictest; {@link SqlLogic} runs it all. */
class SqlLogicTest {
  @ParameterizedTest(name = "{0} with {1}")
  @CsvSource({
    "select1, auto, 40, 25, 0",
    "select2, auto, 40, 25, 0",
    "select3, one_round, 120, 28, 0",
    "select4, auto, 60, 48, 10",
    "select5, auto, 24, 31, 31",
    "select5, multi_round, 100, 8, 8"
  })
  void sampleOfQueriesPasses(String file, String strategy, int step, int passed, int multiway)
      throws Exception {
    SqlLogic.Result result = SqlLogic.run(file, strategy, step);

    assertThat(result.regressions()).isEmpty();
    assertThat(result.passed()).isEqualTo(passed);
    assertThat(result.multiway()).isGreaterThanOrEqualTo(multiway);
  }
}
