package org.calcitempc.internal.jdbc;

import java.util.List;
import java.util.Locale;
import org.apache.calcite.DataContext;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.MetaImpl;
import org.apache.calcite.jdbc.CalcitePrepare.CalciteSignature;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Linq4j;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.sql.SqlKind;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.statement.BatchEnumerable;
import org.calcitempc.internal.statement.OperatorReport;
import org.calcitempc.internal.statement.StatementRun;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;

/** {@code EXPLAIN ANALYZE}: runs a query to its end, and gives one text in place of its rows. */
final class ExplainAnalyze {
  private ExplainAnalyze() {}

  @SuppressWarnings("unchecked") // A row of one column is its value, whatever was asked for.
  static <T> CalciteSignature<T> of(CalciteSignature<T> query, RelDataTypeFactory types) {
    RelDataType row = RelOptUtil.createDmlRowType(SqlKind.EXPLAIN, types);
    return new CalciteSignature<>(
        query.sql,
        query.parameters,
        query.internalParameters,
        row,
        List.of(MetaImpl.columnMetaData(row.getFieldNames().get(0), 0, String.class, false)),
        Meta.CursorFactory.OBJECT,
        query.rootSchema,
        List.of(),
        -1,
        context -> Linq4j.singletonEnumerable((T) run(query, context)),
        Meta.StatementType.SELECT);
  }

  private static String run(CalciteSignature<?> query, DataContext context) {
    StatementRun run = StatementRun.of(context);
    long start = System.nanoTime();
    long rows = count(run.result(() -> query.enumerable(context)));
    StringBuilder text =
        new StringBuilder(line("Rows: %,d, in %,.1f ms", rows, (System.nanoTime() - start) / 1e6));
    for (OperatorReport operator : run.operatorReports()) {
      text.append("  ".repeat(operator.label().depth()))
          .append(
              line(
                  "%s: rows %,d, %,.1f ms"
                      + (operator.bytesWritten() > 0 ? ", bytes spilled %,d" : ""),
                  operator.label().name(),
                  operator.rows(),
                  operator.nanos() / 1e6,
                  operator.bytesWritten()));
    }
    int number = 0;
    for (JoinReport join : run.reports()) {
      text.append(
          line(
              "Join %d: %s, servers %,d, rounds %d, max load %,d, rows %,d",
              ++number,
              join.strategy(),
              join.servers(),
              join.rounds(),
              join.maxLoad(),
              join.outputRows()));
    }
    return text.toString();
  }

  private static long count(Enumerable<?> rows) {
    if (!(rows instanceof BatchEnumerable pipeline)) {
      return rows.longCount();
    }
    long count = 0;
    try (BatchStream batches = pipeline.open()) {
      for (Batch batch = batches.next(); batch != null; batch = batches.next()) {
        count += batch.size();
      }
    }
    return count;
  }

  private static String line(String format, Object... values) {
    return String.format(Locale.ROOT, format, values) + "\n";
  }
}
