package org.calcitempc.internal.cli;

import java.io.ByteArrayInputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/** Runs typical commands, so that the JVM can put the classes that they load into an archive. */
final class Rehearsal {
  private static final String DATA =
      """
      src,dst,name,price,born
      1,2,Ada,1.5,2020-01-02
      1,3,Bo,2.25,2020-03-04
      2,3,,3,2021-05-06
      """;
  private static final String SQL =
      """
      SELECT * FROM stdin LIMIT 2;
      SELECT r.src AS a, s.src AS b, s.dst AS c FROM stdin r, stdin s, stdin t
      WHERE r.dst = s.src AND s.dst = t.dst AND r.src = t.src ORDER BY a;
      SELECT upper(r.name), count(DISTINCT s.dst), sum(r.price * 2), avg(r.price), max(s.born)
      FROM stdin r LEFT JOIN stdin s ON r.dst = s.src
      WHERE r.name LIKE 'A%' AND r.src IN (SELECT src FROM stdin WHERE born > DATE '2000-01-01')
      GROUP BY 1 ORDER BY 2 DESC LIMIT 3;
      SELECT rank() OVER (PARTITION BY src ORDER BY price) FROM stdin UNION SELECT dst FROM stdin
      """;

  private Rehearsal() {}

  public static void main(String[] args) {
    Warmup.startFor(new String[] {"query"});
    System.exit(run());
  }

  /** Returns 0 if all commands succeed. */
  static int run() {
    return Main.run(console(), "query", "--data", PipedData.PATH, SQL)
        | Main.run(console(), "demo", "--edges", "1000", "--servers", "64");
  }

  private static Console console() {
    return new Console(
        new ByteArrayInputStream(DATA.getBytes(StandardCharsets.UTF_8)),
        OutputStream.nullOutputStream(),
        System.err,
        descriptor -> false);
  }
}
