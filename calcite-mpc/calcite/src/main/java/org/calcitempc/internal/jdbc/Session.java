package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.sql.SQLException;
import java.util.List;
import java.util.TimeZone;
import java.util.function.Function;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.jdbc.CalciteMetaImpl;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.jdbc.CalciteSchema;
import org.calcitempc.internal.catalog.SessionCatalog;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.statement.OperatorReport;
import org.calcitempc.internal.statement.Settings;
import org.calcitempc.internal.statement.StatementRun;
import org.calcitempc.internal.table.FileAccess;
import org.calcitempc.internal.table.PathNames;
import org.jspecify.annotations.Nullable;

/** The state of one connection. */
final class Session {
  private static final int MAX_PLANS = 128;

  private final ConnectionOptions options;
  private final Cache<PlanKey, PreparedPlan<?>> plans =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(MAX_PLANS).build();

  private @Nullable CalciteConnection connection;
  private @Nullable MpcConnection facade;
  private @Nullable Meta meta;
  private @Nullable SessionCatalog catalog;
  private @Nullable TimeZone timeZone;
  private volatile boolean hasChanges;
  private volatile @Nullable StatementRun last;

  /** What a plan depends on, besides its tables. */
  record PlanKey(String sql, List<String> defaultSchema, List<Marker> markers) {}

  Session(ConnectionOptions options) {
    this.options = options;
  }

  void attach(CalciteConnection opened, Function<Session, MpcConnection> face) {
    connection = opened;
    meta = CalciteMetaImpl.create(opened);
    timeZone = ((AvaticaConnection) opened).getTimeZone();
    catalog =
        new SessionCatalog(
            CalciteSchema.from(opened.getRootSchema()),
            opened.config().caseSensitive(),
            settings());
    facade = face.apply(this);
  }

  CalciteConnection connection() {
    return requireNonNull(connection);
  }

  /** Returns the connection as programs see it. */
  MpcConnection facade() {
    return requireNonNull(facade);
  }

  SessionCatalog catalog() {
    return requireNonNull(catalog);
  }

  TimeZone timeZone() {
    return requireNonNull(timeZone);
  }

  /** Notes that a statement is about to change a table or a schema, which nothing can undo. */
  void changing() throws SQLException {
    if (!connection().getAutoCommit()) {
      hasChanges = true;
    }
  }

  /** Ends what a program takes for a transaction, and returns whether it changed anything. */
  boolean endTransaction() {
    boolean changed = hasChanges;
    hasChanges = false;
    return changed;
  }

  Meta meta() {
    return requireNonNull(meta);
  }

  Settings settings() {
    return options.settings();
  }

  /** Returns whether SQL has the forgiving meaning that comes with {@code data}. */
  boolean isAnalyst() {
    return options.hasFiles();
  }

  /** Returns the schemas as they are now, for something that keeps its own default schema. */
  CalcitePrepare.Context context(List<String> defaultSchema) {
    CalcitePrepare.Context context = connection().createPrepareContext();
    admitPaths(context);
    return new PinnedContext(context, defaultSchema);
  }

  /** Lets a statement's snapshot of the schemas find the tables that are named by a path. */
  void admitPaths(CalcitePrepare.Context context) {
    if (options.hasFiles()) {
      PathNames.enable(context.getRootSchema());
    }
  }

  FileAccess files() {
    return options.files();
  }

  Cache<PlanKey, PreparedPlan<?>> plans() {
    return plans;
  }

  void started(@Nullable StatementRun run) {
    last = run;
  }

  /** Returns the joins of the last statement that read a table other than the system tables. */
  List<JoinReport> lastReports() {
    StatementRun run = last;
    return run == null ? List.of() : run.reports();
  }

  List<OperatorReport> lastOperators() {
    StatementRun run = last;
    return run == null ? List.of() : run.operatorReports();
  }

  /** Prepares a statement against the schema as it is now, and carries out a definition. */
  CalcitePrepare.CalciteSignature<Object> prepare(String sql) {
    CalcitePrepare.Context context = connection().createPrepareContext();
    return new MpcPrepare(this).prepare(context, CalcitePrepare.Query.of(sql));
  }
}
