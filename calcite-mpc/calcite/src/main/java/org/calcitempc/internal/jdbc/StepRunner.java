package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Strings;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.sql.SqlIdentifier;
import org.calcitempc.internal.catalog.ColumnNames;
import org.calcitempc.internal.catalog.SessionCatalog;
import org.calcitempc.internal.catalog.SessionCatalog.Kind;
import org.calcitempc.internal.catalog.SessionCatalog.Place;
import org.calcitempc.internal.catalog.SessionTable;
import org.calcitempc.internal.catalog.SessionView;
import org.calcitempc.internal.export.Exporter;
import org.calcitempc.internal.parser.SqlCopy;
import org.calcitempc.internal.parser.SqlCreateAs;
import org.calcitempc.internal.parser.SqlDropRelations;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/** Carries out a {@link QueryStep}, once. Nothing changes unless all of it succeeds. */
final class StepRunner {
  private final Session session;
  private final PreparedPlan<?> plan;
  private final QueryStep step;
  private final Cancellation cancellation;
  private final Errors.Action<MpcResultSet> query;
  private List<String> warnings = List.of();

  /**
   * Creates a runner.
   *
   * @param query starts the step's query, whose result the caller closes
   */
  StepRunner(
      Session session,
      PreparedPlan<?> plan,
      Cancellation cancellation,
      Errors.Action<MpcResultSet> query) {
    this.session = session;
    this.plan = plan;
    this.step = requireNonNull(plan.step());
    this.cancellation = cancellation;
    this.query = query;
  }

  static void drop(Session session, SqlDropRelations drop, List<String> defaultSchema) {
    SessionCatalog catalog = session.catalog();
    catalog.drop(
        drop.view ? Kind.VIEW : Kind.TABLE,
        drop.names.stream().map(name -> catalog.place(name.names, defaultSchema)).toList(),
        drop.ifExists);
  }

  /** Returns how many rows were stored or written. */
  long run() throws SQLException {
    return step.statement() instanceof SqlCopy copy
        ? copy(copy)
        : create((SqlCreateAs) step.statement());
  }

  /** Returns the warnings about the files as they were read, since the step may replace them. */
  List<String> warnings() {
    return warnings;
  }

  private long create(SqlCreateAs create) throws SQLException {
    SessionCatalog catalog = session.catalog();
    Place place = catalog.place(create.name.names, step.defaultSchema());
    if (create.ifNotExists && place.occupant() != null) {
      return 0;
    }
    place.checkFor(create.view ? Kind.VIEW : Kind.TABLE, create.getReplace());
    ColumnNames columns =
        new ColumnNames(
            place.name(),
            create.columns == null ? List.of() : SqlIdentifier.simpleNames(create.columns));
    if (create.view) {
      catalog.put(place, view(place, columns));
      warnings = plan.tables().warnings();
      return 0;
    }
    RelDataTypeFactory types = session.connection().getTypeFactory();
    // Calcite takes some expressions for NOT NULL that are not, and would then drop tests for NULL.
    RelDataType rowType =
        Rels.withNullableFields(types, columns.apply(requireNonNull(plan.rowType), types));
    SessionTable table = catalog.store(rowType, query.run().batches(rowType), cancellation);
    catalog.put(place, table);
    warnings = plan.tables().warnings();
    return table.rows();
  }

  private SessionView view(Place place, ColumnNames columns) {
    if (!plan.inferred().isEmpty()) {
      throw new MpcException("A view cannot have parameters");
    }
    if (plan.tables().includes(place.path())) {
      throw SessionView.cycle(place.name());
    }
    ViewPlanner planner = new ViewPlanner(session, step.queryText(), step.defaultSchema(), columns);
    return new SessionView(
        place.path(), step.queryText(), step.defaultSchema(), planner.shapeOf(plan), planner);
  }

  private long copy(SqlCopy copy) throws SQLException {
    Path file = session.files().forWriting(copy.path);
    Exporter exporter =
        ServiceLoader.load(Exporter.class, Exporter.class.getClassLoader())
            .findFirst()
            .orElseThrow(
                () ->
                    new MpcException(
                        "COPY needs org.calcitempc:calcite-mpc-files on the class path"));
    try (Exporter.Draft draft = exporter.begin(file, options(copy))) {
      long rows = draft.write(query.run(), cancellation);
      // Rows end early if another thread closes the statement.
      cancellation.check();
      warnings = plan.tables().warnings();
      draft.commit();
      return rows;
    } catch (IOException e) {
      throw new MpcException("Cannot write " + file + ": " + reason(e), e);
    }
  }

  private static Map<String, String> options(SqlCopy copy) {
    Map<String, String> options = new LinkedHashMap<>();
    for (SqlCopy.Option option : copy.options) {
      if (options.put(option.name().toLowerCase(Locale.ROOT), Strings.nullToEmpty(option.value()))
          != null) {
        throw new MpcException("COPY has the option " + option.name() + " twice");
      }
    }
    return options;
  }

  private static @Nullable String reason(IOException e) {
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    return e instanceof FileSystemException named && named.getReason() != null
        ? named.getReason()
        : e.getMessage();
  }

  /** Plans a view's query against the tables as they are now. */
  private record ViewPlanner(
      Session session, String sql, List<String> defaultSchema, ColumnNames columns)
      implements Supplier<SessionView.Shape> {
    @Override
    public SessionView.Shape get() {
      return shapeOf(
          new MpcPrepare(session)
              .plan(
                  session.context(defaultSchema),
                  CalcitePrepare.Query.of(sql),
                  new Markers(List.of())));
    }

    SessionView.Shape shapeOf(CalcitePrepare.CalciteSignature<?> plan) {
      TablesRead tables = PreparedPlan.tablesOf(plan);
      return new SessionView.Shape(
          columns.apply(requireNonNull(plan.rowType), session.connection().getTypeFactory()),
          () -> tables.areCurrent(session.context(defaultSchema)));
    }
  }
}
