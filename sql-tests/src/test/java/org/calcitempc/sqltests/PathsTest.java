package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Paths in SQL, and how far {@code fileAccess} lets them reach. */
class PathsTest {
  @TempDir Path root;

  @BeforeEach
  void writeFiles() throws IOException {
    write("data/edges.csv", "src,user~1,ann~2,bob~");
    write("data/logs/a.csv", "k~1~");
    write("data/logs/b.csv", "k~2~");
    write("data/logs/README", "k~90~");
    write("data/logs/.c.csv", "k~91~");
    write("data/logs/_temporary/d.csv", "k~92~");
    write("data/logs/old/deep/e.csv", "k~4~");
    write("data/sales/year=2023/p.csv", "k~8~");
    write("data/sales/year=2024/p.csv", "k~16~");
    write("data-private/secret.csv", "k~99~");
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(root.resolve(name).getParent());
    Files.writeString(root.resolve(name), text.replace('~', '\n'));
  }

  private void link(String name, String target) throws IOException {
    Files.createDirectories(root.resolve(name).getParent());
    Files.createSymbolicLink(root.resolve(name), root.resolve(target));
  }

  private Connection connect(String options) throws SQLException {
    return new Folder(root.resolve("data")).connect(options);
  }

  private static List<String> sum(Connection connection, String from) throws SQLException {
    return Rows.sorted(connection, "SELECT sum(k) FROM " + from);
  }

  private static String failure(Connection connection, String from) {
    return catchThrowableOfType(SQLException.class, () -> sum(connection, from)).getMessage();
  }

  @Test
  void readsFilesFoldersAndGlobs() throws IOException, SQLException {
    write("data/A.txt", "k~32~");
    write("data/odd/it's [1].csv", "k~64~");
    write("data/logs/a.csv.options", "header = true");
    String cases =
        """
        'logs/a.csv' -> 1
        './logs/../logs/b.csv' -> 2
        'ROOT/data/logs/b.csv' -> 2
        'logs' -> 7
        'logs/' -> 7
        'logs/*' -> 3
        'logs/?.csv' -> 3
        'logs/{a,x}.csv' -> 1
        'logs/[b-z].csv' -> 2
        'logs/**/*.csv' -> 7
        'logs/**' -> 7
        '**/e.csv' -> 4
        'logs/o*' -> 4
        '*.txt' -> 32
        'odd/it''s [1].csv' -> 64
        'sales/*/*.csv' WHERE year = 2024 -> 16
        'sales/year=2023/*.csv' WHERE year = 2023 -> 8
        'sales/year=2023' s WHERE s.year = 2023 -> 8
        'logs/a.csv' WHERE a.k = 1 -> 1
        'logs/a*' JOIN 'logs/*.csv' USING (k) -> 1
        read_csv('logs/*.csv') -> 3
        read_csv_auto('logs/b.csv') AS t (k) -> 2
        logs WHERE k IN (SELECT src FROM 'edges.csv' WHERE user = 'bob') -> 2
        logs WHERE k IN (SELECT src FROM read_csv('edges.csv') WHERE user = 'bob') -> 2
        """;
    try (Connection connection = connect("")) {
      for (String line : cases.replace("ROOT", root.toString()).lines().toList()) {
        String[] parts = line.split(" -> ", 2);
        assertThat(sum(connection, parts[0])).as(line).containsExactly(parts[1]);
      }
      assertThat(failure(connection, "'none.csv'")).contains("none.csv", "no such file");
      assertThat(failure(connection, "'logs/*.tsv'")).contains("No data file matches *.tsv");
      assertThat(failure(connection, "'logs/{a'")).contains("Bad pattern '{a'");
      assertThat(failure(connection, "'{edges.csv,A.txt}'")).contains("edges.csv", "A.txt");
      assertThat(failure(connection, "read_csv('edges.csv', 1)")).contains(".options");
      assertThat(failure(connection, "'logs/*' WHERE kk = 1")).contains("'kk' not found", "'k'");
    }
  }

  @Test
  void tellsApartPathsThatDifferInCase() throws IOException, SQLException {
    Assumptions.assumeFalse(Files.exists(root.resolve("data/logs/A.csv")));
    write("data/logs/A.csv", "k~5~");
    try (Connection connection = connect("")) {
      assertThat(Rows.sorted(connection, "SELECT * FROM 'logs/a.csv' x, 'logs/A.csv' y"))
          .containsExactly("1|5");
    }
  }

  @Test
  void keptPlansNoticeFilesThatComeAndChange() throws IOException, SQLException {
    try (Connection connection = connect("");
        PreparedStatement all = connection.prepareStatement("SELECT * FROM 'logs/*.csv'")) {
      assertThat(sum(connection, "'logs/*.csv'")).containsExactly("3");
      write("data/logs/c.csv", "k~10~");
      assertThat(sum(connection, "'logs/*.csv'")).containsExactly("13");
      write("data/logs/c.csv", "k,name~5,x~6,y~11,Total~");
      Files.delete(root.resolve("data/logs/a.csv"));
      assertThat(Rows.read(all.executeQuery())).containsExactly("2|NULL", "5|x", "6|y");
      assertThat(all.getWarnings().getMessage()).contains("c.csv", "totals", "logs.options");
    }
  }

  @Test
  void aViewMatchesItsGlobAgain() throws IOException, SQLException {
    try (Connection connection = connect("");
        Statement statement = connection.createStatement()) {
      statement.execute("CREATE VIEW v AS SELECT src k FROM 'e*.csv' WHERE user = 'bob'");
      assertThat(sum(connection, "v")).containsExactly("2");
      write("data/extra.csv", "user,src~bob,40~");
      assertThat(sum(connection, "v")).containsExactly("42");
    }
  }

  @Test
  void takesGlobsAsData() throws SQLException {
    String url = "jdbc:mpc:data=" + root + "/data/";
    try (Connection connection =
        DriverManager.getConnection(url + "logs/*.csv;data=" + root + "/data/e*")) {
      assertThat(
              Rows.sorted(connection, "SELECT a.k, b.k, count(*) FROM a, b, edges GROUP BY 1, 2"))
          .containsExactly("1|2|2");
      assertThat(sum(connection, "'" + root + "/data/logs/a.csv'")).containsExactly("1");
      assertThat(failure(connection, "'" + root + "/data/logs/README'")).startsWith("Not allowed");
    }
    assertThatThrownBy(() -> DriverManager.getConnection(url + "*.none"))
        .hasMessageContaining("*.none");
    assertThatThrownBy(() -> DriverManager.getConnection(url + "sales/*/p.csv"))
        .hasMessageContainingAll("year=2023", "year=2024", "FROM '");
  }

  @Test
  void refusesWhatIsOutsideAlikeWhetherOrNotItExists() throws IOException, SQLException {
    for (String name : List.of("secret", "absent")) {
      String folder = name.equals("secret") ? "data-private" : "absent";
      link("data/files/" + name + ".csv", "data-private/" + name + ".csv");
      link("data/folders/" + name, folder);
      link("data/parts_" + name + "/2.csv", "data-private/" + name + ".csv");
      write("data/parts_" + name + "/1.csv", "k~1~");
      link("data/keys_" + name + "/year=1", folder);
      link("data/tuned_" + name + "/t.csv.options", "data-private/" + name + ".csv");
      write("data/tuned_" + name + "/t.csv", "k~1~");
      link("data/whole_" + name + ".options", "data-private/" + name + ".csv");
      write("data/whole_" + name + "/t.csv", "k~1~");
    }
    link("data/out", "data-private");
    String items =
        """
        '../data-private/NAME.csv'
        'ROOT/data-private/NAME.csv'
        'ROOT/data/../data-private/NAME.csv'
        'logs/../../data-private/NAME*'
        '../*/NAME.csv'
        'ROOT/**/NAME.csv'
        'out/NAME.csv'
        'out/NAME*'
        'o?t/NAME.csv'
        'files/NAME.csv'
        'files/NAME*'
        'folders/NAME'
        'folders/NAME/*.csv'
        'folders/{NAME}/*'
        'parts_NAME'
        parts_NAME
        keys_NAME
        'keys_NAME/*/*.csv'
        'tuned_NAME/t.csv'
        'tuned_NAME/*.csv'
        tuned_NAME
        whole_NAME
        read_parquet('../data-private/NAME.csv')
        data."'../data-private/NAME.csv'"
        """;
    try (Connection data = connect("");
        Connection any = connect("fileAccess=any")) {
      for (String item : items.replace("ROOT", root.toString()).lines().toList()) {
        assertThat(failure(data, item.replace("NAME", "secret")).replace("secret", "absent"))
            .as(item)
            .startsWith("Not allowed to read")
            .isEqualTo(failure(data, item.replace("NAME", "absent")));
      }
      for (String item : List.of("'*/../../data-private/secret.csv'", "'{..,x}/*/secret.csv'")) {
        assertThat(failure(data, item))
            .as(item)
            .containsAnyOf("No data file matches", "Not allowed");
      }
      assertThat(failure(data, "\"out\"")).contains("not found");
      // Going out and back in tells nothing of what is out there.
      assertThat(sum(data, "'../absent/../data/logs/a.csv'")).containsExactly("1");
      for (String item :
          List.of("'../data-private/secret.csv'", "'out/*'", "\"out\"", "keys_secret")) {
        assertThat(sum(any, item)).as(item).containsExactly("99");
      }
    }
  }

  @Test
  void followsLinksThatStayInsideAndTheHostsOwn() throws IOException, SQLException {
    link("data/more/latest", "data/logs");
    link("data/more/one.csv", "data/logs/a.csv");
    link("data/added.csv", "data-private/secret.csv");
    link("alias", "data");
    try (Connection connection = new Folder(root.resolve("alias")).connect("")) {
      assertThat(sum(connection, "'more/latest/*.csv'")).containsExactly("3");
      assertThat(sum(connection, "'" + root + "/data/more/one.csv'")).containsExactly("1");
      assertThat(sum(connection, "added")).containsExactly("99");
      assertThat(failure(connection, "'added.csv'")).startsWith("Not allowed");

      assertThat(sum(connection, "'more/one.csv'")).containsExactly("1");
      Files.delete(root.resolve("data/more/one.csv"));
      link("data/more/one.csv", "data-private/secret.csv");
      assertThat(failure(connection, "'more/one.csv'")).startsWith("Not allowed");
    }
  }

  @Test
  void readsNoOptionsBesideTheDataFolder() throws IOException, SQLException {
    write("data.options", "a secret");
    try (Connection connection = connect("")) {
      assertThat(Rows.sorted(connection, "SELECT count(*) FROM 'e*.csv'")).containsExactly("2");
    }
  }

  @Test
  void noStatementWidensTheAccess() throws SQLException {
    String secret = "'../data-private/secret.csv'";
    try (Connection connection = connect("");
        Statement statement = connection.createStatement()) {
      for (String sql :
          List.of(
              "SET fileAccess = 'any'",
              "ALTER SESSION SET \"fileAccess\" = 'any'",
              "SELECT /*+ MPC(fileAccess='any') */ * FROM " + secret,
              "SELECT /*+ fileAccess(any) */ * FROM " + secret,
              "CREATE VIEW v AS SELECT * FROM " + secret,
              "COPY edges TO 'copy.csv'",
              "DESCRIBE " + secret,
              "EXPLAIN PLAN FOR SELECT * FROM " + secret)) {
        assertThatThrownBy(() -> statement.execute(sql)).as(sql).isInstanceOf(SQLException.class);
      }
      assertThat(failure(connection, secret)).startsWith("Not allowed");
    }
    assertThatThrownBy(() -> connect("fileAccess=all")).hasMessageContaining("data or any");
  }

  @Test
  void needsNoDataWithAccessToAnyPath() throws SQLException {
    String file = "'" + root + "/data/logs/b.csv'";
    try (Connection any = DriverManager.getConnection("jdbc:mpc:fileAccess=any");
        Connection none = DriverManager.getConnection("jdbc:mpc:")) {
      assertThat(sum(any, file)).containsExactly("2");
      assertThatThrownBy(() -> sum(none, file)).isInstanceOf(SQLException.class);
    }
  }
}
