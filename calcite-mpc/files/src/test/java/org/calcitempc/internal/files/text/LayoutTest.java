package org.calcitempc.internal.files.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.calcitempc.internal.files.Rows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LayoutTest extends TextFiles {
  private static final String CLEAN = "id,name,price\n1,Zoë Lee,2.50\n2,Ann,3.25\n3,Bo,4.00\n";
  private static final String TABLE =
      "id INTEGER, name VARCHAR, price DECIMAL(3,2): 1|Zoë Lee|2.50; 2|Ann|3.25; 3|Bo|4.00";
  private static final String EDGES = "c0 INTEGER, c1 INTEGER: 1|2; 3|4; 5|6";

  static Stream<String> savedForms() {
    return Stream.of(
        CLEAN,
        CLEAN.strip(),
        "\uFEFF" + CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", ",\n").replaceFirst(",\n", "\n"),
        CLEAN.replaceFirst("\n", ",\n"),
        CLEAN.replace("\n", "\n\n   \n"),
        CLEAN + ",,\n,,\n",
        CLEAN + ",,\nTotal,,9.75\n,,\n",
        CLEAN.replace(',', ';'),
        CLEAN.replace(',', ';').replace('.', ','),
        CLEAN.replace(',', '\t'),
        CLEAN.replace(',', '|'),
        CLEAN.replace(",", " , "),
        CLEAN.replaceAll("[^,\n]+", "\"$0\""),
        CLEAN.replaceAll("[^,\n]+", "\"$0\"").replace(",", ", "),
        CLEAN.replaceAll("[^,\n]+", "\"$0\"").replace(',', ' '),
        CLEAN.replace("ë", "e\u0308"),
        CLEAN.replace(' ', '\u00A0'),
        CLEAN.replace("\n2", "\n# a \"remark, or, two\n#another\n2"),
        CLEAN.replaceFirst("\n", "\n,,(EUR)\n"),
        CLEAN + "Total,,9.75\n",
        CLEAN + ",Total,9.75\n\n",
        CLEAN + "\u001A",
        "sep=:\n" + CLEAN.replace(',', ':'),
        "Prices\n" + CLEAN,
        "Prices, all shops, today\n\n" + CLEAN,
        "Prices,,\n,,\n" + CLEAN,
        "Prices, as of 2024\n\n" + CLEAN,
        "Prices; all; shops; today\n\n" + CLEAN,
        "Exported,2024-01-31,\nBy,Ann,\n,,\n" + CLEAN,
        "Item,,Money\n" + CLEAN,
        "# Exported: today\n#Source: shop\n" + CLEAN,
        "```csv\n" + CLEAN + "```\n");
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void readsEachSavedFormAsTheCleanFile(String text) throws IOException {
    assertThat(read(text)).isEqualTo(TABLE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1 2\n3 4\n5 6",
        "  1   2 \n3\t4\n5 \t6\n",
        "1\t2\n3 4\n5\t6\n",
        "1|2|\n3|4|\n5|6|\n",
        "# From\tTo\n1\t2\n3\t4\n5\t6\n",
        "#From\tTo\n1\t2\n#7\t8\n3\t4\n5\t6\n",
        "% sym unweighted\n% 3 6\n1 2\n3 4\n5 6\n",
        "# Kinds:\t\r\n   -1 (a is b's)\r\n# From To\r\n1\t2\r\n3\t4\r\n5\t6\r\n",
        "My small graph\n\n1 2\n3 4\n5 6\n",
        "My graph,\n,\n1,2\n3,4\n5,6\n",
        "A small graph\n1,2\n3,4\n5,6\n"
      })
  void readsEdgeLists(String text) throws IOException {
    assertThat(Rows.show(survey("g.txt", text.getBytes(StandardCharsets.UTF_8)))).isEqualTo(EDGES);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"UTF-16", "x-UTF-16LE-BOM", "UTF-16LE", "UTF-16BE", "X-UTF-32LE-BOM", "cp1252"})
  void detectsEncodingsEvenInsideGzip(String encoding) throws IOException {
    assertThat(Rows.show(survey("t.csv", CLEAN.getBytes(encoding)))).isEqualTo(TABLE);
    assertThat(Rows.show(survey("t.csv.gz", gzip(CLEAN.getBytes(encoding))))).isEqualTo(TABLE);
  }

  @Test
  void asksForAnEncodingThatItCannotTell() throws IOException {
    byte[] bytes = "id,city\n1,Москва\n".getBytes("windows-1251");
    assertThatThrownBy(() -> survey("t.csv", bytes))
        .hasMessageContainingAll("line 2, column 2 (city)", "encoding =", "t.csv.options");
    assertThat(Rows.show(survey("t.csv", bytes, "encoding = windows-1251"))).endsWith("1|Москва");
  }

  static Stream<Arguments> headers() {
    return Stream.of(
        Arguments.of("a,b\n", "a VARCHAR, b VARCHAR: "),
        Arguments.of("a,b\n,\n1,2\n,\n", "a INTEGER, b INTEGER: null|null; 1|2"),
        Arguments.of(
            "a,b,c,d\n,,,\nw,x,y,z\n", "a VARCHAR, b VARCHAR, c VARCHAR, d VARCHAR: w|x|y|z"),
        Arguments.of("1,2\n", "c0 INTEGER, c1 INTEGER: 1|2"),
        Arguments.of("a,b\na,b\n", "a VARCHAR, b VARCHAR: a|b"),
        Arguments.of("src,dst\nann,bo\n", "src VARCHAR, dst VARCHAR: ann|bo"),
        Arguments.of("u1,u2\nu3,u40\n", "c0 VARCHAR, c1 VARCHAR: u1|u2; u3|u40"),
        Arguments.of("ann,bo\nbo,ann\n", "c0 VARCHAR, c1 VARCHAR: ann|bo; bo|ann"),
        Arguments.of("ann,1\nbo,2\n", "c0 VARCHAR, c1 INTEGER: ann|1; bo|2"),
        Arguments.of("ann,\nbo,2\ncy,3\n", "c0 VARCHAR, c1 INTEGER: ann|null; bo|2; cy|3"),
        Arguments.of("k,v\na,odd\nb,1\nc,2\n", "k VARCHAR, v VARCHAR: a|odd; b|1; c|2"),
        Arguments.of("k,v\n\na,odd\nb,1\nc,2\n", "k VARCHAR, v VARCHAR: a|odd; b|1; c|2"),
        Arguments.of("k,v\na,b\n\nc,d\ne,f\n", "k VARCHAR, v VARCHAR: a|b; c|d; e|f"),
        Arguments.of("Title,\nk,v\nc,d\n", "k VARCHAR, v VARCHAR: c|d"),
        Arguments.of("k,,w\na,b,c\n", "k VARCHAR, c1 VARCHAR, w VARCHAR: a|b|c"),
        Arguments.of("ca. 1,2\n3,4\n", "c0 VARCHAR, c1 INTEGER: ca. 1|2; 3|4"),
        Arguments.of("k,v\n-,-\n3,4\n", "k INTEGER, v INTEGER: 3|4"),
        Arguments.of("List,\n,\nk,v\na,b\n", "k VARCHAR, v VARCHAR: a|b"),
        Arguments.of("My list\n\nk\n1\n2\n", "k INTEGER: 1; 2"),
        Arguments.of(",a,A\n0,1,2\n", "c0 INTEGER, a INTEGER, A_2 INTEGER: 0|1|2"),
        Arguments.of("#,a\n1,2\n", "# INTEGER, a INTEGER: 1|2"),
        Arguments.of("k,2023,2024\nx,1,2\n", "k VARCHAR, 2023 INTEGER, 2024 INTEGER: x|1|2"),
        Arguments.of("tag,n\n#red,1\n#blue,2\n", "tag VARCHAR, n INTEGER: #red|1; #blue|2"),
        Arguments.of("#red,1\nblue,2\n", "c0 VARCHAR, c1 INTEGER: #red|1; blue|2"),
        Arguments.of("k,n\n#N/A,1\n5,2\n", "k INTEGER, n INTEGER: null|1; 5|2"),
        Arguments.of("k,n\na,1\nb,2\nTotal,9\n", "k VARCHAR, n INTEGER: a|1; b|2; Total|9"),
        Arguments.of("full name\nAnn Lee\nBo Ray\n", "full name VARCHAR: Ann Lee; Bo Ray"),
        Arguments.of("name\nAnn\nBo, Jr.\nCy\nDi\n", "name VARCHAR: Ann; Bo, Jr.; Cy; Di"),
        Arguments.of("name\na;b\nc\nd\ne\n", "name VARCHAR: a;b; c; d; e"),
        Arguments.of("price\n1,5\n2,25\n", "price DECIMAL(3,2): 1.50; 2.25"),
        Arguments.of("at\n2024-01-31 10:00\n", "at TIMESTAMP: 2024-01-31T10:00:00Z"),
        Arguments.of("k\n1\n\"\"\n\n2\n", "k INTEGER: 1; null; 2"),
        Arguments.of("k,tags\n1,a;b;c\n2,d;e;f\n", "k INTEGER, tags VARCHAR: 1|a;b;c; 2|d;e;f"),
        Arguments.of("k,v\n1,5\" disk\n2,\" x \"\n", "k INTEGER, v VARCHAR: 1|5\" disk; 2| x "));
  }

  @ParameterizedTest
  @MethodSource("headers")
  void losesNoRowToAHeaderOrComment(String text, String table) throws IOException {
    assertThat(read(text)).isEqualTo(table);
  }

  @Test
  void namesTheLineAndColumnOfABrokenRow() {
    assertRefused("a,b\n1,2\n3\n4,5\n", "line 3, column 2 (b)", "expected 2 fields but found 1");
    assertRefused("a,b\n1,2,3\n4,5,6\n", "line 2, column 3", "expected 2 fields but found 3");
    assertRefused("a,b,c\n1,2\n4,5\n", "line 2, column 3 (c)", "t.csv.options");
    assertRefused("a,b\n1\n2\n3\n", "line 2, column 2");
    assertRefused("1\n2,3\n4,5\n", "line 2");
    assertRefused("1,2\n3\n4\n5,6\n", "line 2");
    assertRefused("a,b\n1,\"x\ny\"\n2,y,\n3,z\n", "line 4, column 3");
    assertRefused("a,b\n1,x\n2,\"y\n3,z\n", "line 3, column 2 (b)", "not closed", "quote = none");
    assertRefused("a,b\n1,\"x\"y\n", "line 2, column 2", "closing quote");
    assertRefused("a,b\n" + "1,2\n".repeat(200_000) + "3\n", "line 200002,");
  }

  @Test
  void refusesWhatIsPastALimitOrNotATable() throws IOException {
    assertRefused("a,b\n1," + "x".repeat(1 << 21) + "\n", "line 2, column 2", "1 MiB");
    assertRefused(
        "a,b\n" + "1,2\n".repeat(50) + "1,\"" + "x\n".repeat(1 << 20), "line 52", "1 MiB");
    assertRefused("a,".repeat(2_000) + "a\n", "2000 columns");
    assertRefused("\n \n", "is empty");
    assertRefused("PK\u0003\u0004...", "not text");
    byte[] whole = gzip(CLEAN.getBytes(StandardCharsets.UTF_8));
    assertThatThrownBy(() -> survey("t.csv.gz", Arrays.copyOf(whole, whole.length - 12)))
        .hasMessageContaining("cut short at byte");
    assertThat(survey("a,".repeat(1_999) + "a\n").fields()).hasSize(2_000);
  }

  @Test
  void obeysOptions() throws IOException {
    assertThat(read("a,b\nc,d\n", "header = false")).endsWith("a|b; c|d");
    assertThat(read("1,2\n3,4\n", "header = true")).isEqualTo("1 INTEGER, 2 INTEGER: 3|4");
    assertThat(read("x,y\na,b\n1,2\n", "skip = 1")).isEqualTo("a INTEGER, b INTEGER: 1|2");
    assertThat(read("a,b\n1,2,3\n", "separator = none")).isEqualTo("a,b VARCHAR: 1,2,3");
    assertThat(read("a,b\n1,\"x\"y\n", "quote = none")).endsWith("1|\"x\"y");
    assertThat(read("a,b\n# x,2\n", "comments = false")).endsWith("# x|2");
    assertThat(read("a,b\n1,2\n,\n", "empty-rows = keep")).endsWith("1|2; null|null");
    assertThat(read("a,b\n,\n1,2\n", "empty-rows = skip")).endsWith(": 1|2");
    assertThat(read("a,b\nx,?\n?,2\n", "null = ?")).endsWith("x|null; null|2");
    assertThat(read("a,b\n1, e\u0301\n", "text = verbatim")).endsWith("1| e\u0301");
    assertThat(read("a,b\nx,1\ny,2\nSum,3\n", "totals = keep")).endsWith("Sum|3");
    assertThatThrownBy(() -> read(CLEAN, "seperator = ;"))
        .hasMessageContainingAll("t.csv.options", "'seperator'", "separator");
    assertThatThrownBy(() -> read(CLEAN, "dates = ymd")).hasMessageContaining("dmy or mdy");
    assertThatThrownBy(() -> read(CLEAN, "type.cost = double")).hasMessageContaining("'cost'");
  }

  @Test
  void aFinalRowOfSeparatorsIsDataWhereOtherRowsHaveNulls() throws IOException {
    assertThat(read("a,b\n1,\n3,4\n,\n", "")).endsWith("1|null; 3|4; null|null");
    assertThat(read("a,b\n1,2\n3,4\n,\n,\n", "")).endsWith("1|2; 3|4");
  }

  @Test
  void saysWhatItSkipped() throws IOException {
    assertThat(survey("Prices\n" + CLEAN + "Total,,9.75\n").notes())
        .containsExactly("Skipped line 1: 'Prices'", "Skipped line 6: totals");
  }

  @Test
  void countsTheSkippedRowsThatCouldBeNulls() throws IOException {
    String advice = " of bare separators, which 'empty-rows = keep' reads as NULLs";
    assertThat(survey("a,b,c,d\n1,2,3,4\n,,,\n\n5,,7,8\n").notes())
        .containsExactly("Skipped 1 row" + advice);
    assertThat(survey("a,b\n1,2\n,\n3,4\n,\n,\n").notes())
        .containsExactly("Skipped 2 rows" + advice);
    assertThat(survey("a,b\n1,\n\n3,4\n,\n").notes()).isEmpty();
    assertThat(survey("a\n1\n\n2\n").notes())
        .containsExactly("Skipped 1 empty line, which 'empty-rows = keep' reads as NULLs");
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      out.write(bytes);
    }
    return zipped.toByteArray();
  }
}
