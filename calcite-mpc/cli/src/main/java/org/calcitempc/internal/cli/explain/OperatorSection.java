package org.calcitempc.internal.cli.explain;

import java.util.List;
import java.util.Locale;
import org.calcitempc.internal.statement.OperatorReport;

/** The rows and the time of each operator of a statement that has run. */
public final class OperatorSection {
  private static final int WIDEST_NAME = 60;

  private OperatorSection() {}

  public static Section of(List<OperatorReport> operators) {
    long written = operators.stream().mapToLong(OperatorReport::bytesWritten).sum();
    long read = operators.stream().mapToLong(OperatorReport::bytesRead).sum();
    List<String> header = List.of("operator", "rows", "ms", "bytes spilled", "bytes read back");
    int width = written > 0 ? header.size() : header.size() - 2;
    String disk =
        String.format(
            Locale.ROOT, " The statement wrote %,d bytes to disk and read %,d.", written, read);
    return Section.of(
        "Operators",
        new Section.Table(
            header.subList(0, width),
            operators.stream().map(operator -> row(operator).subList(0, width)).toList()),
        new Section.Paragraph(
            "Each operator reads those that are indented below it. Its time is without theirs."
                + (written > 0 ? disk : "")));
  }

  private static List<String> row(OperatorReport operator) {
    String name = operator.label().name();
    return List.of(
        ". ".repeat(operator.label().depth())
            + (name.length() > WIDEST_NAME ? name.substring(0, WIDEST_NAME) + "..." : name),
        String.format(Locale.ROOT, "%,d", operator.rows()),
        String.format(Locale.ROOT, "%,.1f", operator.nanos() / 1e6),
        String.format(Locale.ROOT, "%,d", operator.bytesWritten()),
        String.format(Locale.ROOT, "%,d", operator.bytesRead()));
  }
}
