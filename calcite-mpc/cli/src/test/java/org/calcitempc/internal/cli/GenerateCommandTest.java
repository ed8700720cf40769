package org.calcitempc.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.calcitempc.internal.cli.Outcome.mpc;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GenerateCommandTest {
  @TempDir Path data;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--kind=one-round | C_3               | 400",
        "--kind=one-round | T_2               | 160000",
        "--kind=any-round | C_3               | 8000",
        "--kind=kappa     | C_3               | 8000",
        "--kind=matching  | L_3               | 400",
        "--kind=zipf      | R(x)              | 400",
        "--heavy=x        | E(x,X),e(x,1)     | 160000",
        "--heavy=X        | from(x,X),E(x,to) | 400"
      })
  void theSqlJoinsTheFiles(String flag, String query, String rows) {
    String sql = mpc("generate", flag, "--sizes", "400", "--output", data, query).ok();
    assertThat(mpc("query", "--data", data, "--format=csv", sql).ok().lines())
        .last()
        .isEqualTo(rows);
  }

  @Test
  void replacesFilesOnlyWhenForced() {
    mpc("generate", "--sizes=3", "-o", data, "R(x)").ok();
    mpc("generate", "--sizes=1", "-o", data, "R(x)").fails(1, "R.csv", "--force");
    assertThat(data.resolve("R.csv")).content().hasLineCount(4);
    mpc("generate", "--sizes=1", "--force", "-o", data, "R(x)").ok();
    assertThat(data.resolve("R.csv")).hasContent("x\n0\n");
  }

  @Test
  void canBeRepeated() {
    String sql = mpc("generate", "--sizes=30", "-o", data, "C_3").ok();
    assertThat(mpc("generate", "--sizes=30", "-o", data, "C_3").ok()).isEqualTo(sql);
    mpc("generate", "--sizes=30", "--seed=1", "-o", data, "C_3").fails(1, "other rows");
  }

  @Test
  void refusesBadUsage() {
    mpc("generate", "-o", data, "C_3").fails(2, "--sizes");
    mpc("generate", "--sizes=1e10", "-o", data, "C_3").fails(2, "1e9");
    mpc("generate", "--sizes=9", "--kind=hard", "-o", data, "C_3").fails(2, "any-round");
    mpc("generate", "--sizes=9", "--heavy=y", "-o", data, "C_3").fails(2, "x1, x2, x3");
    assertThat(data).isEmptyDirectory();
  }
}
