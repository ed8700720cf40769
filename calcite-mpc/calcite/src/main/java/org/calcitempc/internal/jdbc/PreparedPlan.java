package org.calcitempc.internal.jdbc;

import java.util.List;
import java.util.Map;
import org.apache.calcite.DataContext;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.linq4j.Enumerable;
import org.calcitempc.internal.rel.EnumerableMultiwayJoin;
import org.calcitempc.internal.statement.OperatorPipeline;
import org.calcitempc.internal.statement.StatementRun;
import org.jspecify.annotations.Nullable;

/** A prepared statement, with what the connection must know to run it and to run it again. */
final class PreparedPlan<T> extends CalcitePrepare.CalciteSignature<T> {
  private final CalcitePrepare.CalciteSignature<T> code;
  private final Session session;
  private final TablesRead tables;
  private final List<Parameter> inferred;
  private final List<EnumerableMultiwayJoin> joins;
  private final @Nullable QueryStep step;
  private final boolean divides;

  PreparedPlan(
      CalcitePrepare.CalciteSignature<T> code,
      Session session,
      TablesRead tables,
      List<EnumerableMultiwayJoin> joins,
      List<Parameter> inferred,
      @Nullable QueryStep step,
      boolean divides) {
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
    this.step = step;
    this.divides = divides;
  }

  List<Parameter> inferred() {
    return inferred;
  }

  /** Returns what is to be done with the rows, if they are not for the caller. */
  @Nullable QueryStep step() {
    return step;
  }

  /** Returns whether running a statement gives its caller rows. */
  static boolean givesRows(Meta.Signature plan) {
    return plan.statementType == Meta.StatementType.SELECT
        && !(plan instanceof PreparedPlan<?> own && own.step != null);
  }

  /** Returns the tables of any statement's plan. */
  static TablesRead tablesOf(Meta.Signature plan) {
    return plan instanceof PreparedPlan<?> own ? own.tables : new TablesRead();
  }

  boolean divides() {
    return divides;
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
    return run.result(() -> code.enumerable(new ExtendedContext(context, extra)));
  }
}
