package org.calcitempc.sqltests.differential;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class DifferentialTest {
  private static final int QUERIES = 500;

  @Test
  void randomQueriesGiveDuckDbsAnswers() throws Exception {
    List<String> findings = new ArrayList<>();
    Multiset<String> tally = new Differential(findings::add, false).run(0, QUERIES);

    assertThat(findings).filteredOn(finding -> !finding.startsWith("STOCK_ERROR")).isEmpty();
    assertThat(tally.count("SAME")).isGreaterThan(QUERIES * 95 / 100);
    assertThat(tally.count("operator ran")).isGreaterThan(QUERIES * 70 / 100);
    assertThat(tally.count("operator gave rows")).isGreaterThan(QUERIES * 35 / 100);
    assertThat(tally.count("spilled")).isGreaterThan(QUERIES * 10 / 100);
    assertThat(tally.elementSet())
        .contains("ran hypercube", "ran one_round", "ran multi_round", "ran binary");
  }

  @Test
  void shrinkingKeepsOnlyTheThrowsThatMatter() {
    Dice smallest =
        Dice.shrink(7, dice -> dice.fork().below(1000) >= 0 && dice.fork().below(1000) > 0);

    assertThat(smallest.fork().below(1000)).isZero();
    assertThat(smallest.fork().below(1000)).isPositive();
  }

  /** A left join above another, which Calcite would run as two merge joins with no sort between. */
  @Test
  void anOuterJoinIsNotTakenForSortedOnItsRightKey() throws Exception {
    assertThat(new Differential(System.out::println, false).run(9937, 9938)).contains("SAME");
  }
}
