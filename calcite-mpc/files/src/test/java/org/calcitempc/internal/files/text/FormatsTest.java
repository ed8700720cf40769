package org.calcitempc.internal.files.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.airlift.compress.zstd.ZstdOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.calcitempc.internal.files.Rows;
import org.calcitempc.internal.files.format.Change;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.runtime.MpcException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Comments with %, Matrix Market, JSON lines and Zstandard. A ~ stands for the end of a line. */
class FormatsTest extends TextFiles {
  private static final String BANNER = "%%MatrixMarket matrix coordinate ";

  private Contents file(String name, String text) throws IOException {
    return survey(name, text.replace('~', '\n').getBytes(UTF_8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
          a,b~1,2~% note, here~3,4~ -> a INTEGER, b INTEGER: 1|2; 3|4
          a,b~1,2~%note, "one, two~3,4~ -> a INTEGER, b INTEGER: 1|2; 3|4
          1 2~% second half~3 4~%~ -> c0 INTEGER, c1 INTEGER: 1|2; 3|4
          %made by me, today~a,b~1,2~ -> a INTEGER, b INTEGER: 1|2
          %first, line~%second, line~a,b~x,y~ -> a VARCHAR, b VARCHAR: x|y
          % names, sizes~k,n~x,1~% more, later~y,2~ -> k VARCHAR, n INTEGER: x|1; y|2
          k,n~x,1~% no separator~y,2~ -> k VARCHAR, n INTEGER: x|1; y|2
          k,n~x,1~% of all,2~ -> k VARCHAR, n INTEGER: x|1; % of all|2
          %change,year~5,2020~6,2021~ -> %change INTEGER, year INTEGER: 5|2020; 6|2021
          %key,value~x,y~z,w~ -> %key VARCHAR, value VARCHAR: x|y; z|w
          a,b~%,kg~1,2~3,4~ -> a INTEGER, b INTEGER: 1|2; 3|4
          """)
  void tellsCommentsFromRows(String text, String expected) throws IOException {
    assertThat(Rows.show(file("t.csv", text))).isEqualTo(expected);
  }

  @Test
  void announcesACommentThatCouldBeARow() throws IOException {
    assertThat(file("t.csv", "a,b~1,2~%3,4~").changes())
        .extracting(Change::setting)
        .containsExactly("comments = false");
    assertThat(file("out.t", "% sym positive~% 2 3~1 2 5~2 3 7~").changes()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      textBlock =
          """
          pattern general~% a "b, c~~3 3 2~1 2~3 1~ -> 1|2; 3|1
          integer general~3 3 1~1 2 7 -> 1|2|7
          real general~3 3 2~1 1 2.~1 2 -1.5D+01~ -> 1|1|2.0; 1|2|-15.0
          real general~3 3 0~ -> DOUBLE:
          pattern symmetric~3 3 3~2 1~2 2~3 1~ -> 2|1; 1|2; 2|2; 3|1; 1|3
          real skew-symmetric~2 2 1~ 2  1  -.5e1~ -> 2|1|-5.0; 1|2|5.0
          integer skew-symmetric~2 2 1~2 1 4~ -> 2|1|4; 1|2|-4
          complex hermitian~2 2 1~2 1 1.5 2~ -> 2|1|1.5|2.0; 1|2|1.5|-2.0
          """)
  void readsMatrixMarket(String text, String ending) throws IOException {
    for (String lineEnd : List.of("\n", "\r\n", "\r")) {
      Contents matrix = file("m.txt", lineEnd + BANNER + text.replace("~", lineEnd));
      assertThat(Rows.show(matrix).strip()).startsWith("c0 INTEGER, c1 INTEGER").endsWith(ending);
      assertThat(matrix.changes()).isEmpty();
      assertThat(Rows.of(matrix.splits(List.of(1), 1).get(0).open()))
          .isEqualTo(Rows.of(matrix).stream().map(row -> row.subList(1, 2)).toList());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      textBlock =
          """
          pattern general~3 3 2~1 2~ -> line 2: the size line promises 2 entries, but the file has 1
          pattern general~%~1 2~ -> line 3: expected the numbers of rows, columns and entries
          pattern general -> line 2: expected the numbers
          real general~3 3 2~1 2 3~1 3~ -> line 4
          real symmetric~3 3 1~1 x 3~ -> line 3
          real general~3 3 2~1 1 1~% note~4 1 2~ -> line 5: expected an index from 1 to 3
          pattern general~3 2 1~1 3~ -> line 3: expected an index from 1 to 2
          pattern general~3 3 1~0 1~ -> line 3: expected an index
          pattern symmetric~3 3 1~2 -~ -> line 3: expected an index
          real general~3 3 1~1 1 NA~ -> line 3: expected a number
          real general~3 3 1~1 1 1,234~ -> line 3: expected a number
          real upper~3 3 0~ -> line 1: expected a banner
          """)
  void refusesABrokenMatrix(String text, String message) {
    assertThatThrownBy(() -> Rows.show(file("m.mtx", BANNER + text)))
        .isInstanceOf(MpcException.class)
        .hasMessageContainingAll("m.mtx", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
          {"a":1,"b":" x,\\"y"}~~{"b":"","c":true}~{}~ -> a INTEGER, b VARCHAR, c BOOLEAN: 1| x,"y|null; null||true; null|null|null
          {"a":"12"}~{"a":null}~{"a":"\\\\N"} -> a VARCHAR: 12; null; \\N
          {"a":1.250,"s":"1,5"}~{"a":2.125} -> a DECIMAL(4,3), s VARCHAR: 1.250|1,5; 2.125|null
          {"a":1}~{"a":"x"}~{"a":[1.10,{"b":[]}]} -> a VARCHAR: 1; x; [1.10,{"b":[]}]
          {"a":NaN,"A":9007199254740993} -> a DOUBLE, A_2 BIGINT: NaN|9007199254740993
          {"d":"2024-01-31","e":"01/02/2024"} -> d DATE, e VARCHAR: 2024-01-31|01/02/2024
          {"k":"x","n":1}~{"k":"y","n":2}~{"k":"Total","n":3} -> k VARCHAR, n INTEGER: x|1; y|2; Total|3
          """)
  void readsJsonLines(String text, String expected) throws IOException {
    Contents json = file("t.jsonl", text);
    assertThat(Rows.show(json)).isEqualTo(expected);
    assertThat(json.changes()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
          {"a":1}~{"a":1 -> line 2
          [{"a":1},~{"a":2} -> line 2
          {"a":1}~~[1] -> line 3: expected an object
          {"a":1,"a":2} -> line 1: Duplicate
          {"a":"\\ud800"} -> line 1: a string has half
          {} -> no object with a key
          """)
  void refusesBrokenJson(String text, String message) {
    assertThatThrownBy(() -> file("t.ndjson", text))
        .isInstanceOf(MpcException.class)
        .hasMessageContainingAll("t.ndjson", message);
  }

  @Test
  void readsZstandardAndNoticesDamage() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (String frame : List.of("a,b\n1,2\n", "3,4\n".repeat(100_000))) {
      try (OutputStream out = new ZstdOutputStream(bytes)) {
        out.write(frame.getBytes(UTF_8));
      }
    }
    byte[] whole = bytes.toByteArray();
    assertThat(Rows.of(survey("t.csv.zst", whole))).hasSize(100_001).startsWith(List.of(1, 2));
    assertThatThrownBy(() -> survey("t.csv.zst", Arrays.copyOf(whole, whole.length - 9)))
        .isInstanceOfAny(MpcException.class, IOException.class);
    whole[whole.length - 1]++;
    assertThatThrownBy(() -> survey("t.csv.zst", whole)).hasMessageContaining("damaged");
  }

  @Test
  void warnsOfASymmetricMatrixWithBothHalves() throws IOException {
    assertThat(file("m.mtx", BANNER + "pattern symmetric~2 2 2~1 2~2 1~").changes().toString())
        .contains("1 below and 1 above");
  }

  @Test
  void refusesAWordAmongTheNodesOfAKonectGraph() throws IOException {
    assertThatThrownBy(() -> file("out.g", "% sym unweighted~% 2 3 3~1 2~2 x~"))
        .hasMessageContainingAll("out.g, line 4, column 2", "'x'", "type.c1 = varchar");
    assertThat(Rows.show(file("out.g", "% sym~n1 n2~n2 n3~"))).endsWith("n1|n2; n2|n3");
  }

  @Test
  void knowsJsonByItsOpeningUnlessTheNameSaysText() throws IOException {
    for (String name : List.of("stdin", "t.json")) {
      assertThat(Rows.show(file(name, "\uFEFF~{\"a\":1}~{\"a\":2}"))).isEqualTo("a INTEGER: 1; 2");
      assertThat(Rows.show(file(name, "[~ {\"a\": 1},~ {\"a\": 2}~]")))
          .isEqualTo("a INTEGER: 1; 2");
    }
    assertThat(file("t.txt", "{\"a\":1}~{\"a\":2}").format()).containsEntry("format", "text");
  }

  @Test
  void namesTheObjectWhoseValueIsNotOfItsType() {
    byte[] json = "\n\n{\"a\":1}\n\n{\"a\":\"x\"}".getBytes(UTF_8);
    assertThatThrownBy(() -> Rows.show(survey("t.jsonl", json, "type.a = integer")))
        .hasMessageContaining("t.jsonl, object 2, column 1 (a)");
  }

  @Test
  void passesOverSkippableFramesAndRefusesEveryCutWithinAFrame() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Set<Integer> between = new HashSet<>();
    for (String frame : List.of("a\n1\n", "2\n")) {
      bytes.write(HexFormat.of().parseHex("5e2a4d1802000000aaaa"));
      between.add(bytes.size());
      try (OutputStream out = new ZstdOutputStream(bytes)) {
        out.write(frame.getBytes(UTF_8));
      }
      between.add(bytes.size());
    }
    assertThat(Rows.show(survey("t.csv.zst", bytes.toByteArray()))).isEqualTo("a INTEGER: 1; 2");
    for (int length = 4; length < bytes.size(); length++) {
      byte[] cut = Arrays.copyOf(bytes.toByteArray(), length);
      if (!between.contains(length)) {
        assertThatThrownBy(() -> survey("t.csv.zst", cut))
            .hasMessageEndingWith("cut short at byte " + length);
      }
    }
  }
}
