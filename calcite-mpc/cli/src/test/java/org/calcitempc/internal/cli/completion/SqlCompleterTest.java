package org.calcitempc.internal.cli.completion;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.jline.reader.Candidate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlCompleterTest {
  @TempDir static Path data;
  private static Connection connection;

  @BeforeAll
  static void connect() throws Exception {
    Files.writeString(data.resolve("edges.csv"), "src,dst\n1,2\n");
    Files.writeString(data.resolve("my_people.csv"), "id,First name,order,Straße\n1,Ada,2,x\n");
    Files.writeString(data.resolve("myXpeople.csv"), "stranger\n1\n");
    Files.writeString(data.resolve("broken.parquet"), "no Parquet");
    connection = DriverManager.getConnection("jdbc:mpc:data=" + data);
  }

  @AfterAll
  static void close() throws SQLException {
    connection.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          sel^                                                | select
          SEL^                                                | SELECT
          SELECT * FROM e^                                    | edges
          SELECT * FROM edges a, ED^                          | edges
          SELECT * FROM (SELECT 1) a JOIN my_^                | my_people
          SELECT * FROM (SELECT * FROM e^                     | edges
          SELECT * FROM mpc.last_ru^                          | last_run
          SELECT * FROM edges WHERE sr^                       | src
          SELECT 1, count(ds^) FROM edges                     | dst
          SELECT extract(year FROM sr^) FROM edges            | src
          SELECT e.^ FROM my_people p, data.edges AS e        | dst, src
          SELECT * FROM edges r JOIN my_people p ON r.src=p.^ | "First name", "order", id, Straße
          SELECT "fi^ FROM my_people                          | "First name"
          SELECT stran^                                       | stranger
          SELECT stran^ FROM edges                            |
          SELECT 1 FROM myXpeople; SELECT stran^ FROM edges   |
          SELECT regexp_repl^                                 | regexp_replace
          SELECT 'sr^ FROM edges                              |
          SELECT 1 FROM edges -- sr^                          |
          SELECT b.^ FROM broken b                            |
          """)
  void offersWhatFits(String sql, String expected) throws SQLException {
    assertThat(String.join(", ", offered(sql, true))).isEqualTo(expected == null ? "" : expected);
  }

  @Test
  void readsLargeFilesOnlyIfTheStatementNamesThem() throws SQLException {
    assertThat(offered("SELECT sr^", false)).isEmpty();
    assertThat(offered("SELECT sr^ FROM edges", false)).containsExactly("src");
  }

  @Test
  void followsViewsAsTheyComeAndGo() throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute("CREATE VIEW hubs AS SELECT src AS hub FROM edges");
      assertThat(offered("SELECT * FROM hu^", false)).containsExactly("hubs");
      assertThat(offered("SELECT h.^ FROM hubs h", false)).containsExactly("hub");
      statement.execute("DROP VIEW hubs");
      assertThat(offered("SELECT * FROM hu^", false)).isEmpty();
    }
  }

  @Test
  void everyColumnCanBeSelectedAsItIsOffered() throws SQLException {
    String columns = String.join(", ", offered("SELECT p.^ FROM my_people p", true));
    try (Statement statement = connection.createStatement()) {
      assertThat(
              statement
                  .executeQuery("SELECT " + columns + " FROM my_people")
                  .getMetaData()
                  .getColumnCount())
          .isEqualTo(4);
    }
  }

  private static List<String> offered(String sql, boolean small) throws SQLException {
    TypedName typed = TypedName.at(sql.replace("^", ""), sql.indexOf('^'));
    return new SqlCompleter(() -> small)
        .candidates(typed, connection).stream().map(Candidate::value).toList();
  }
}
