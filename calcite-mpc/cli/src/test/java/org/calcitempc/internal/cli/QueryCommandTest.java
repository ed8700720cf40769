package org.calcitempc.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.calcitempc.internal.cli.Outcome.mpc;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import org.apache.calcite.config.CalciteConnectionProperty;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class QueryCommandTest {
  /** The complete graph on four vertices, which has four triangles. */
  static final String EDGES = "1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n";

  static final String TRIANGLES =
      "SELECT count(*) AS \"n\" FROM edges x, edges y, edges z"
          + " WHERE x.c1 = y.c0 AND x.c0 = z.c0 AND y.c1 = z.c1";

  private static final String PEOPLE = "SELECT * FROM people ORDER BY id";

  @TempDir Path data;
  @TempDir Path work;

  @BeforeEach
  void writeData() throws IOException {
    Files.writeString(data.resolve("edges.txt"), EDGES);
    Files.writeString(
        data.resolve("people.csv"),
        """
        id,name,paid,born,active
        -1,"a,""b""\",0.00000001,2001-02-03,true
        2,=1+1,,,false
        3,"東京
        x",12.5,1999-12-31,
        """);
  }

  @Test
  void runsAJoinAndReadsTheSystemTablesInOneScript() {
    String script = TRIANGLES + ";\nSELECT servers AS \"p\" FROM mpc.last_run; -- the end";
    assertThat(query("--format=csv", "--strategy=hypercube", "--servers=8", script).ok())
        .isEqualTo("n\n4\np\n8\n");
  }

  @Test
  void outputFollowsTheExtension() throws IOException {
    String script =
        "CREATE VIEW v AS SELECT id, paid FROM people WHERE id > 1; SELECT * FROM v ORDER BY id";
    for (String name : List.of("a.tsv", "b.JSONL", "c.parquet", "d.csv.gz")) {
      assertThat(query("--output", work.resolve(name), script).ok()).isEmpty();
      assertThat(
              mpc("query", "--data", work, "--format=csv", "SELECT id FROM " + name.charAt(0)).ok())
          .isEqualTo("id\n2\n3\n");
    }
    assertThat(work.resolve("a.tsv")).hasContent("id\tpaid\n2\t\n3\t12.50000000\n");
    byte[] older = Files.readAllBytes(work.resolve("c.parquet"));
    query("-o", work.resolve("c.parquet"), "SELECT 1; SELECT 2").fails(1, "one result");
    query("-o", work.resolve("c.parquet"), "CREATE VIEW v AS SELECT 1").fails(1, "no query");
    query("-o", work.resolve("c.parquet"), "--spreadsheet-safe", "SELECT 1").fails(2, "csv");
    assertThat(work.resolve("c.parquet")).hasBinaryContent(older);
  }

  @Test
  void everyCommandRunsAScriptOfSteps() {
    String script =
        """
        CREATE TABLE e AS SELECT * FROM edges WHERE c0 < 3;
        CREATE VIEW two AS SELECT x.c0, y.c1 FROM e x JOIN e y ON x.c1 = y.c0;
        COPY (SELECT count(*) AS n FROM two) TO '%s';
        DROP VIEW two;
        """;
    assertThat(query(script.formatted(work.resolve("query.csv"))).ok()).isEmpty();
    Outcome.mpcWithInput(script.formatted(work.resolve("shell.csv")), "shell", "--data", data).ok();
    assertThat(
            mpc(
                    "explain",
                    "--analyze",
                    "--data",
                    data,
                    script.formatted(work.resolve("explain.csv")))
                .ok())
        .contains("the value 2");
    assertThat(work.resolve("query.csv")).hasContent("n\n2");
    assertThat(work.resolve("shell.csv")).hasContent("n\n2");
    assertThat(work.resolve("explain.csv")).doesNotExist();
  }

  @Test
  void warnsOnceOfARowThatIsLeftOutAndSucceeds() throws IOException {
    Files.writeString(data.resolve("harvest.csv"), "area,tons\nNorth,30\nSouth,50\nTotal,80\n");
    String sum = "SELECT sum(tons) AS t FROM harvest;\n";
    Outcome outcome = query("--format=csv", sum + sum);
    assertThat(outcome.status()).isZero();
    assertThat(outcome.out()).isEqualTo("t\n80\nt\n80\n");
    assertThat(outcome.err().lines())
        .singleElement()
        .asString()
        .startsWith("mpc: warning: ")
        .contains("harvest.csv", "totals = keep");
    Outcome shell = Outcome.mpcWithInput(sum, "shell", "--data", data);
    assertThat(shell.status()).isZero();
    assertThat(shell.err()).contains("Warning: ", "totals = keep");
  }

  @Test
  void joinsTheTablesOfSeveralPathsOfWhichTheLaterWins() throws IOException, SQLException {
    Path later = Files.createDirectory(work.resolve("a" + File.pathSeparator + "b"));
    Files.writeString(later.resolve("people.csv"), "id\n3\n");
    String sql = "SELECT count(*) AS n FROM edges JOIN people ON c1 = id";
    assertThat(query("--format=csv", "--data=" + later, sql).ok()).isEqualTo("n\n2\n");
    assertThat(mpc("query", "--data", later, "--data", data, "--format=csv", sql).ok())
        .isEqualTo("n\n3\n");
    assertThat(mpc("tables", "--data", data, "--data", later).ok())
        .contains("edges (6 rows)", "people (1 row)");
    query("--data=" + work.resolve("absent"), sql).fails(Main.FAILED, "absent");
    try (Connection connection =
            DriverManager.getConnection("jdbc:mpc:data='%s';data='%s'".formatted(data, later));
        ResultSet result = connection.createStatement().executeQuery(sql)) {
      assertThat(result.next()).isTrue();
      assertThat(result.getInt(1)).isEqualTo(2);
    }
  }

  @Test
  void readsATableFromStandardInput() {
    String sql = "SELECT sum(k) AS s FROM stdin";
    for (String piped : List.of("k\n1\n2\n", "{\"k\":1}\n{\"k\":2}\n")) {
      assertThat(Outcome.mpcWithInput(piped, "query", "--data", "-", "--format=csv", sql).ok())
          .isEqualTo("s\n3\n");
    }
    Outcome.mpcWithInput(sql, "query", "--data", "-", "-f", "-").fails(Main.FAILED, "not both");
  }

  @Test
  void writesATable() {
    assertThat(query("SELECT id, name, paid FROM people ORDER BY id").ok())
        .isEqualTo(
            """
            id  name            paid
            --  -------  -----------
            -1  a,"b"     0.00000001
             2  =1+1            NULL
             3  東京\\nx  12.50000000
            """);
  }

  @Test
  void aPlanKeepsItsLines() {
    assertThat(query("EXPLAIN PLAN FOR " + PEOPLE).ok()).containsPattern("(?m)^ +\\w+Scan");
  }

  @Test
  void writesCsv() {
    assertThat(query("--format", "csv", PEOPLE).ok())
        .isEqualTo(
            """
            id,name,paid,born,active
            -1,"a,""b""\",0.00000001,2001-02-03,true
            2,=1+1,,,false
            3,"東京
            x",12.50000000,1999-12-31,
            """);
  }

  @Test
  void writesJson() {
    assertThat(query("--format", "json", PEOPLE + " LIMIT 2").ok())
        .isEqualTo(
            """
            [
            {"id":-1,"name":"a,\\"b\\"","paid":0.00000001,"born":"2001-02-03","active":true},
            {"id":2,"name":"=1+1","paid":null,"born":null,"active":false}
            ]
            """);
    assertThat(query("--format", "json", PEOPLE + " LIMIT 0").ok()).isEqualTo("[\n]\n");
  }

  @Test
  void jsonKeepsColumnsOfOneNameAndNumbersThatItLacks() {
    String sql = "SELECT 1 AS \"a\", CAST('NaN' AS DOUBLE) AS \"a\", x'00ff' AS \"b\"";
    assertThat(query("--format", "json", sql).ok())
        .contains("{\"a\":1,\"a_2\":\"NaN\",\"b\":\"00ff\"}");
  }

  @Test
  void everyRowFollowsThoseThatSetTheWidths() {
    String sql = "SELECT a.c0 FROM edges a, edges b, edges c, edges d";
    assertThat(query(sql).ok().lines()).hasSize(2 + 6 * 6 * 6 * 6);
  }

  @Test
  void spreadsheetSafeCsvGuardsTextButNotNumbers() {
    String sql = "SELECT id, name AS \"@name\" FROM people WHERE id < 3 ORDER BY id";
    assertThat(query("--spreadsheet-safe", sql).ok())
        .isEqualTo("id,'@name\n-1,\"a,\"\"b\"\"\"\n2,'=1+1\n");
  }

  @Test
  void outputIsReplacedOnlyByAWholeResult() throws IOException {
    Path file = Files.writeString(work.resolve("out.csv"), "old");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    query("--output", file, "SELECT 6 / (3 - c0) FROM edges").fails(1, "zero");
    assertThat(file).hasContent("old");

    assertThat(query("--output", file, TRIANGLES).ok()).isEmpty();
    assertThat(file).hasContent("n\n4\n");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(work.toFile().list()).containsExactly("out.csv");
    query("--output", work.resolve("no/out.csv"), TRIANGLES).fails(1, "folder does not exist");
  }

  @Test
  void takesSqlAsPeopleSaveAndTypeIt() throws IOException {
    Path file = Files.writeString(work.resolve("q.sql"), "\uFEFF" + TRIANGLES + ";\r\n", UTF_16LE);
    assertThat(query("--format=csv", "-f", file).ok()).isEqualTo("n\n4\n");
    assertThat(query("--format=csv", "-- it's 4; a = b\n" + TRIANGLES).ok()).isEqualTo("n\n4\n");
    assertThat(mpc("--data", data, "--format=csv", "query", TRIANGLES).ok()).isEqualTo("n\n4\n");
    assertThat(Outcome.mpcWithInput("\uFEFFVALUES 'a;b'", "query", "-f", "-").ok()).contains("a;b");
  }

  @Test
  void faultsOfTheQueryOrTheDataExitWithOne() {
    query("\nSELECT FROM WHERE").fails(1, "line 2");
    query("SELECT * FROM egdes").fails(1, "egdes", "edges");
    query("SELECT p.nmae FROM people p").fails(1, "nmae", "name");
    query(" ; ").fails(1, "no statement");
    query("-f", work.resolve("missing.sql")).fails(1, "No such file", "missing.sql");
    mpc("query", "--data", work.resolve("missing"), "VALUES 1").fails(1, "missing");
  }

  @Test
  void badUsageExitsWithTwo() {
    assertThat(mpc()).isEqualTo(new Outcome(2, "", mpc("--help").ok()));
    mpc("qurey").fails(2, "query");
    query().fails(2, "-f FILE");
    query("--server", "4", "VALUES 1").fails(2, "--servers");
    query("--servers", "0", "VALUES 1").fails(2, "servers", "65536");
    query("--strategy", "best", "VALUES 1").fails(2, "multi_round");
    query("--format", "xml", "VALUES 1").fails(2, "--format");
    query("--format", "json", "--spreadsheet-safe", "VALUES 1").fails(2, "csv");
  }

  @Test
  void everyKeyOfCalciteIsAFlag() {
    CommandLine command = new CommandLine(new QueryCommand());
    for (CalciteConnectionProperty key : CalciteConnectionProperty.values()) {
      String flag = "--" + key.camelName().replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
      assertThat(command.getCommandSpec().optionsMap()).containsKey(flag);
    }
    assertThat(mpc("query", "--lex", "MYSQL", "SELECT 1 AS `a b`").ok()).startsWith("a b");
  }

  @Test
  void everyCommandHasHelpWithExamples() {
    for (String command : "demo query explain tables shell bounds generate".split(" ")) {
      assertThat(mpc("--help").ok()).contains("  " + command + " ");
      assertThat(mpc(command, "--help").ok()).contains("Examples:\n  mpc " + command);
    }
  }

  @Test
  void tablesShowsEveryFileThoughOneIsBroken() throws IOException {
    Files.writeString(data.resolve("broken.csv"), "a,b\n1,2\n3,\"4\n");
    Outcome outcome = mpc("tables", "--data", data);
    assertThat(outcome.out())
        .contains("edges (6 rows)", "people (3 rows)")
        .containsPattern("born +DATE");
    assertThat(outcome.err()).contains("broken.csv");
    assertThat(outcome.status()).isEqualTo(1);
  }

  @Test
  void shellRunsPipedStatementsOnAnOddPath() throws IOException {
    Path odd = Files.createDirectory(work.resolve("it's a \"b\";c=d"));
    Files.writeString(odd.resolve("edges.txt"), EDGES);
    Outcome outcome =
        Outcome.mpcWithInput(
            "SELECT nope\nFROM edges;\nSELECT 1000 + count(*) FROM edges;\n",
            "shell",
            "--data",
            odd);
    assertThat(outcome.out()).contains("1006");
    assertThat(outcome.err()).containsIgnoringCase("nope").doesNotContain("\tat ");
    assertThat(outcome.status()).isEqualTo(1);
  }

  private Outcome query(Object... args) {
    Object[] all = new Object[args.length + 2];
    all[0] = "query";
    all[1] = "--data=" + data;
    System.arraycopy(args, 0, all, 2, args.length);
    return mpc(all);
  }

  @Test
  void readsAPathWithoutDataAndLeavesOtherSqlToCalcite() {
    String sql = "SELECT avg(c0) AS n FROM '" + data + "/e*.txt' WHERE c1 = 3";
    assertThat(Outcome.mpc("query", "--format", "csv", sql).ok().lines())
        .containsExactly("n", "1.5");
    Outcome.mpc("query", "--data", work, "--file-access", "data", sql).fails(1, "Not allowed");
    Outcome.mpc("query", "--file-access", "some", sql).fails(2, "data or any");
    assertThat(
            Outcome.mpc("query", "--format", "csv", "SELECT avg(c) n FROM (VALUES 1, 2) t (c)")
                .ok()
                .lines())
        .containsExactly("N", "1");
  }
}
