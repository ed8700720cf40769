package org.calcitempc.internal.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.calcitempc.internal.files.format.Field;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.ColumnTable;
import org.calcitempc.internal.table.FileAccess;
import org.calcitempc.internal.vector.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables that are folders, and tables from several paths. */
class PartsTest {
  @TempDir Path folder;

  private void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text.replace('~', '\n'));
  }

  /** Reads a table from memory, and checks that its splits hold the same rows. */
  private static String show(FileSchema schema, String name) {
    List<Field> fields = schema.describe(name).fields();
    Source source =
        ((ColumnTable) schema.tables().get(name)).columns(Rows.all(fields), Cancellation.NEVER);
    String loaded = Rows.show(fields, Rows.of(source.open()));
    List<List<Object>> rows = new ArrayList<>();
    source.splits(2).forEach(split -> rows.addAll(Rows.of(split.open())));
    assertThat(Rows.show(fields, rows)).isEqualTo(loaded);
    return loaded;
  }

  private FileSchema open() {
    return FileSchema.open(folder, 1 << 20);
  }

  @Test
  void findsFoldersOfPartsAndKonectFiles() throws IOException {
    write("sales.csv/part-00000", "k~1~");
    write("sales.csv/part-00001.csv", "");
    write("sales.csv/later/more.tsv", "k~2~");
    for (String other : List.of("_SUCCESS", ".part.csv.crc", "_temporary/x.csv", "README")) {
      write("sales.csv/" + other, "k~9~");
    }
    write("out.karate", "% sym unweighted~1 2~");
    write("out.log", "done~");
    write("src/main/x.csv", "k~1~");
    write("twin.csv", "k~1~");
    write("twin/x.csv", "k~2~");
    FileSchema schema = open();
    assertThat(schema.tableNames()).containsExactly("karate", "sales", "twin");
    assertThat(show(schema, "sales")).isEqualTo("k INTEGER: 2; 1");
    assertThat(show(schema, "karate")).isEqualTo("c0 INTEGER, c1 INTEGER: 1|2");
    assertThat(show(schema, "twin")).isEqualTo("k INTEGER: 1");
    write("sales.csv/later/new.csv", "k~3~");
    write("src/y.csv", "k~4~");
    assertThat(show(schema, "sales")).isEqualTo("k INTEGER: 2; 3; 1");
    assertThat(show(schema, "src")).isEqualTo("k INTEGER: 1; 4");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      textBlock =
          """
          a,b~1,x -> B,A~y,5000000000 -> a BIGINT, b VARCHAR: 1|x; 5000000000|y
          a~1 -> a,b~2,x -> a INTEGER, b VARCHAR: 1|null; 2|x
          a,b~1,~2, -> a,b~3,2024-01-31 -> a INTEGER, b DATE: 1|null; 2|null; 3|2024-01-31
          a,b~ -> a,b~1,true -> a INTEGER, b BOOLEAN: 1|true
          a~-1.5 -> a~20.25 -> a DECIMAL(4,2): -1.50; 20.25
          a~9000000000000000000 -> a~0.25 -> a DECIMAL(21,2): 9000000000000000000.00; 0.25
          a~0.25 -> a~1e3 -> a DOUBLE: 0.25; 1000.0
          a~9007199254740993 -> a~1e3 -> a VARCHAR: 9007199254740993; 1e3
          a~1 -> a~NA~- -> a INTEGER: 1; null; null
          a~x -> a~NA -> a VARCHAR: x; NA
          a~1 -> ~ -> a INTEGER: 1
          a~1.50 -> a~007 -> a VARCHAR: 1.50; 007
          a~2024-01-31 -> a~2024-01-31 00:00:00.000001 -> a TIMESTAMP(6): 2024-01-31T00:00:00Z; 2024-01-31T00:00:00.000001Z
          """)
  void matchesColumnsByNameAndWidensTheirTypes(String first, String second, String expected)
      throws IOException {
    write("t/1.csv", first);
    write("t/2.csv", second);
    assertThat(show(open(), "t")).isEqualTo(expected);
  }

  @Test
  void warnsOfAPartWithOnlyWordsForMissingUnlessTheColumnIsText() throws IOException {
    write("t/1.csv", "a,b~1,1~");
    write("t/2.csv", "a,b~NA,NA~");
    write("t/part-00003-c000.json", "{\"a\": 3, \"b\": \"x\"}");
    assertThat(show(open(), "t")).isEqualTo("a INTEGER, b VARCHAR: 1|1; null|NA; 3|x");
    assertThat(((ColumnTable) open().tables().get("t")).warning().orElseThrow())
        .contains("in 2.csv, read 1 value in column a as NULL")
        .doesNotContain("column b");
  }

  @Test
  void refusesUnrelatedFiles() throws IOException {
    write("t/users.csv", "id,name~1,x~");
    write("t/votes.csv", "id,score~1,2~");
    assertThatThrownBy(() -> open().describe("t"))
        .isInstanceOf(MpcException.class)
        .hasMessageContainingAll("users.csv", "votes.csv", "score");
  }

  @Test
  void makesColumnsOfKeysInThePath() throws IOException {
    write("t/year=2023/day=2023-12-31/city=S%C3%A3o Paulo+/zip=01/p.csv", "k~1~2~");
    write("t/year=__HIVE_DEFAULT_PARTITION__/day=2024-01-01/city=100%/zip=2/p.csv", "k~3~");
    assertThat(show(open(), "t"))
        .isEqualTo(
            "k INTEGER, year INTEGER, day DATE, city VARCHAR, zip VARCHAR: 1|2023|2023-12-31|São Paulo+|01;"
                + " 2|2023|2023-12-31|São Paulo+|01; 3|null|2024-01-01|100%|2");
  }

  @Test
  void namesThePartInAWarningAndTakesTheOptionsOfTheFolder() throws IOException {
    write("t/1.csv", "k,n~a,1~b,2~Total,3~");
    write("t/2.csv", "k,n~c,4~");
    ColumnTable table = (ColumnTable) open().tables().get("t");
    assertThat(table.warning().orElseThrow()).contains("in 1.csv, left out 1 row", "in t.options");
    write("t.options", "totals = keep");
    assertThat(table.warning()).isEmpty();
    assertThat(table.getStatistic().getRowCount()).isEqualTo(4);
  }

  @Test
  void theLaterOfTwoPathsWins() throws IOException {
    write("a/t.csv", "k~1~");
    write("a/u.csv", "k~2~");
    write("b/T.csv", "k~3~");
    FileSchema schema =
        FileSchema.open(
            new FileAccess(
                FileAccess.Scope.DATA, List.of(folder.resolve("a"), folder.resolve("b/T.csv"))),
            0,
            TimeTypes.EXACT);
    assertThat(schema.tableNames()).containsExactly("T", "u");
    assertThat(show(schema, "T")).isEqualTo("k INTEGER: 3");
  }
}
