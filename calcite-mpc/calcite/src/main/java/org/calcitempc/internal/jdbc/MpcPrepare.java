package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.lang.reflect.Type;
import java.util.List;
import java.util.TimeZone;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.prepare.CalcitePrepareImpl;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParseException;
import org.apache.calcite.sql.parser.SqlParser;
import org.calcitempc.internal.parser.SqlDropRelations;
import org.calcitempc.internal.repair.ZonedRexBuilder;
import org.calcitempc.internal.sql.AnalystConformance;
import org.calcitempc.internal.sql.SqlMistakes;
import org.calcitempc.internal.table.Preparation;
import org.jspecify.annotations.Nullable;

/** Prepares one statement, or finds its plan in the connection's cache. */
final class MpcPrepare extends CalcitePrepareImpl {
  private final Session session;
  private @Nullable MarkedStmt statement;
  private SqlParser.@Nullable Config dialect;
  private Markers markers = new Markers(List.of());
  private boolean defines = true;

  MpcPrepare(Session session) {
    this.session = session;
  }

  /** Plans a statement and changes nothing: a definition is only parsed. */
  CalciteSignature<Object> plan(Context context, Query<Object> query, Markers replacements) {
    markers = replacements;
    defines = false;
    return prepare(context, query);
  }

  CalciteSignature<Object> prepare(Context context, Query<Object> query) {
    Dummy.push(context);
    try {
      return prepareSql(context, query, Object[].class, -1);
    } finally {
      Dummy.pop(context);
    }
  }

  @Override
  public void executeDdl(Context context, SqlNode node) {
    if (defines && node instanceof SqlDropRelations drop) {
      StepRunner.drop(session, drop, context.getDefaultSchemaPath());
    } else if (defines) {
      super.executeDdl(context, node);
    }
  }

  /** The limit on rows is not part of a plan; the result set applies it. */
  @Override
  public <T> CalciteSignature<T> prepareSql(
      Context context, Query<T> query, Type elementType, long maxRowCount) {
    session.admitPaths(context);
    String sql = query.sql;
    Session.PlanKey key =
        sql == null
            ? null
            : new Session.PlanKey(sql, context.getDefaultSchemaPath(), markers.list());
    PreparedPlan<?> cached = key == null ? null : session.plans().getIfPresent(key);
    if (cached != null && cached.tables().areCurrent(context)) {
      @SuppressWarnings("unchecked") // SQL is always prepared for rows that are arrays.
      CalciteSignature<T> signature = (CalciteSignature<T>) cached;
      return signature;
    }
    if (cached != null) {
      session.plans().invalidate(requireNonNull(key));
    }
    CalciteSignature<T> signature;
    try {
      signature =
          super.prepareSql(
              context,
              sql == null ? query : Query.of(Terminator.remove(sql, context.config().quoting())),
              elementType,
              -1);
    } catch (RuntimeException e) {
      throw sql == null ? e : SqlMistakes.explain(e, sql, context);
    }
    if (signature.statementType == Meta.StatementType.OTHER_DDL) {
      session.plans().invalidateAll();
      return signature;
    }
    if (statement == null) {
      return signature;
    }
    if (sql != null && session.isAnalyst()) {
      SlashComments.warning(sql, context.config().quoting()).ifPresent(statement.tables()::warn);
    }
    PreparedPlan<T> plan =
        new PreparedPlan<>(
            statement.analyzes()
                ? ExplainAnalyze.of(signature, context.getTypeFactory())
                : signature,
            session,
            statement.tables(),
            statement.joins(),
            markers.inferred(),
            statement.step(),
            statement.divides());
    if (key != null
        && signature.statementType == Meta.StatementType.SELECT
        && statement.isReusable()) {
      session.plans().put(key, plan);
    }
    return plan;
  }

  /** Parses the query of one of the connection's views, as the statement itself was parsed. */
  SqlNode parseView(String sql) {
    try {
      return createParser(sql, requireNonNullElse(dialect, parserConfig())).parseStmt();
    } catch (SqlParseException e) {
      throw new IllegalStateException("The view parsed when it was created", e);
    }
  }

  @Override
  protected SqlParser createParser(String sql, SqlParser.Config config) {
    // The statement comes first. The views of a model follow, in Calcite's own dialect.
    dialect = requireNonNullElse(dialect, config);
    return super.createParser(
        sql,
        session.isAnalyst()
            ? config.withConformance(AnalystConformance.replacing(config.conformance()))
            : config);
  }

  @Override
  protected CalcitePreparingStmt getPreparingStmt(
      Context context,
      Type elementType,
      CalciteCatalogReader catalogReader,
      RelOptPlanner planner) {
    planner.addListener(new SearchWatch(Preparation.cancellation()));
    statement =
        new MarkedStmt(
            this,
            context,
            catalogReader,
            elementType == Object[].class
                ? EnumerableRel.Prefer.ARRAY
                : EnumerableRel.Prefer.CUSTOM,
            createCluster(planner, rexBuilder(context)),
            session,
            markers);
    return statement;
  }

  private RexBuilder rexBuilder(Context context) {
    String id = context.config().timeZone();
    TimeZone zone = id == null ? TimeZone.getDefault() : TimeZone.getTimeZone(id);
    return session.isAnalyst()
        ? new ZonedRexBuilder(context.getTypeFactory(), zone.toZoneId())
        : new RexBuilder(context.getTypeFactory());
  }
}
