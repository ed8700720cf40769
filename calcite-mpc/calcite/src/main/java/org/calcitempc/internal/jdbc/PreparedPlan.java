package org.calcitempc.internal.jdbc;

import java.util.List;
import java.util.Map;
import org.apache.calcite.DataContext;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.linq4j.Enumerable;
import org.calcitempc.internal.rel.EnumerableMultiwayJoin;
import org.calcitempc.internal.statement.OperatorPipeline;
import org.calcitempc.internal.statement.StatementRun;

/** A prepared statement, with what the connection must know to run it and to run it again. */
final class PreparedPlan<T> extends CalcitePrepare.CalciteSignature<T> {
  private final CalcitePrepare.CalciteSignature<T> code;
  private final Session session;
  private final TablesRead tables;
  private final List<Parameter> inferred;
  private final List<EnumerableMultiwayJoin> joins;

  PreparedPlan(
      CalcitePrepare.CalciteSignature<T> code,
      Session session,
      TablesRead tables,
      List<EnumerableMultiwayJoin> joins,
      List<Parameter> inferred) {
    super(
        code.sql,
        code.parameters,
        code.internalParameters,
        code.rowType,
        code.columns,
        code.cursorFactory,
        code.rootSchema,
        code.getCollationList(),
        -1,
        null,
        code.statementType);
    this.code = code;
    this.session = session;
    this.tables = tables;
    this.joins = joins;
    this.inferred = inferred;
  }

  List<Parameter> inferred() {
    return inferred;
  }

  TablesRead tables() {
    return tables;
  }

  List<EnumerableMultiwayJoin> joins() {
    return joins;
  }

  @Override
  public Enumerable<T> enumerable(DataContext context) {
    StatementRun run = StatementRun.of(context);
    boolean describes = tables.any(SystemTables::isSystemTable);
    Map<String, Object> extra =
        Map.of(
            StatementRun.NAME,
            run,
            OperatorPipeline.SETTINGS,
            session.settings(),
            SystemTables.REPORTS,
            describes ? session.lastReports() : List.of());
    if (tables.any(table -> !SystemTables.isSystemTable(table))
        || (!describes && (!joins.isEmpty() || session.lastReports().isEmpty()))) {
      session.started(run);
    }
    Enumerable<T> rows = code.enumerable(new ExtendedContext(context, extra));
    return run.result(rows);
  }
}
