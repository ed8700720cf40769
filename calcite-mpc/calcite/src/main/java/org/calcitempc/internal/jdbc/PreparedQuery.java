package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.adapter.jdbc.JdbcTable;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.remote.TypedValue;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.type.SqlTypeName;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.sql.SqlMistakes;
import org.calcitempc.internal.statement.StatementRun;
import org.jspecify.annotations.Nullable;

/**
 * A statement with a plan for each way in which its parameters have been typed.
 *
 * <p>Calcite gives a parameter the type of what it is compared with, and forces the value into it.
 * Here that type only <em>describes</em> the parameter; what runs is planned for the types of the
 * values, and so means what it would with literals in their places.
 */
final class PreparedQuery {
  private static final int MAX_PLANS = 32;

  private final Session session;
  private final CalcitePrepare.Query<Object> query;
  private final List<String> defaultSchema;
  private final Cache<List<Marker>, CalcitePrepare.CalciteSignature<?>> plans =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(MAX_PLANS).build();
  private List<Parameter> parameters = List.of();
  private CalcitePrepare.@Nullable CalciteSignature<?> description;

  PreparedQuery(Session session, CalcitePrepare.Query<Object> query) {
    this.session = session;
    this.query = query;
    CalcitePrepare.Context context = session.connection().createPrepareContext();
    this.defaultSchema = context.getDefaultSchemaPath();
    describe(context);
  }

  /** Plans a statement that is run once, and has no values for parameters. */
  static BoundPlan direct(Session session, CalcitePrepare.Query<Object> query) throws SQLException {
    PreparedQuery prepared = new PreparedQuery(session, query);
    if (prepared.parameterCount() > 0) {
      throw Errors.unbound(1);
    }
    return new BoundPlan(requireNonNull(prepared.description), List.of());
  }

  int parameterCount() {
    return parameters.size();
  }

  List<RelDataType> parameterTypes() {
    refresh();
    RelDataType any = session.connection().getTypeFactory().createSqlType(SqlTypeName.ANY);
    return parameters.stream()
        .map(parameter -> requireNonNullElse(parameter.inferred(), any))
        .toList();
  }

  /** Returns a plan that shows the columns, unless the statement has none without values. */
  Optional<CalcitePrepare.CalciteSignature<?>> description() {
    refresh();
    return Optional.ofNullable(description);
  }

  /** Returns what to run for the given plain values; see {@link JdbcConversions}. */
  BoundPlan bind(List<@Nullable Object> values) throws SQLException {
    refresh();
    Binder binder = new Binder(session, isPushedDown());
    List<Marker> markers = new ArrayList<>();
    List<TypedValue> internal = new ArrayList<>();
    List<Marker> literals = new ArrayList<>();
    boolean asDescribed = true;
    for (int i = 0; i < values.size(); i++) {
      Binder.Argument argument = binder.of(values.get(i), parameters.get(i));
      markers.add(argument.marker());
      literals.add(argument.literal());
      internal.add(TypedValue.ofSerial(ColumnMetaData.Rep.OBJECT, argument.value()));
      asDescribed &= argument.marker().agreesWith(parameters.get(i).inferred());
    }
    return new BoundPlan(
        asDescribed && description != null ? description : plan(markers, literals), internal);
  }

  private CalcitePrepare.CalciteSignature<?> plan(List<Marker> markers, List<Marker> literals) {
    try {
      return plan(markers);
    } catch (RuntimeException | AssertionError e) {
      if (markers.equals(literals) || e instanceof StatementRun.Stopped) {
        throw e;
      }
      // Some places take only a literal, and a mistake is best reported as a literal's would be.
      return plan(literals);
    }
  }

  private CalcitePrepare.CalciteSignature<?> plan(List<Marker> markers) {
    CalcitePrepare.CalciteSignature<?> plan = plans.getIfPresent(markers);
    if (plan == null || isStale(plan)) {
      plan = new MpcPrepare(session).plan(context(), query, new Markers(markers));
      plans.put(markers, plan);
    }
    return plan;
  }

  private void refresh() {
    if (description != null && isStale(description)) {
      describe(context());
    }
  }

  private void describe(CalcitePrepare.Context context) {
    Markers bare = new Markers(List.of());
    try {
      description = new MpcPrepare(session).plan(context, query, bare);
      parameters = description instanceof PreparedPlan<?> own ? own.inferred() : List.of();
    } catch (RuntimeException | AssertionError e) {
      if (bare.count() == 0 || e instanceof StatementRun.Stopped) {
        throw e;
      }
      // Calcite cannot infer every type. What is wrong whatever the types, NULLs show as well.
      description = describeWithNulls(context, bare.untyped());
      parameters = bare.untyped();
    }
  }

  private CalcitePrepare.@Nullable CalciteSignature<?> describeWithNulls(
      CalcitePrepare.Context context, List<Parameter> untyped) {
    List<Marker> nulls =
        untyped.stream()
            .<Marker>map(
                parameter -> parameter.countsRows() ? new Marker.Bare() : new Marker.Literal(null))
            .toList();
    try {
      return new MpcPrepare(session).plan(context, query, new Markers(nulls));
    } catch (RuntimeException | AssertionError e) {
      if (e instanceof MpcException
          && (!(e instanceof SqlMistakes.Mistake)
              || String.valueOf(e.getMessage()).contains("not found"))) {
        throw e;
      }
      return null;
    }
  }

  private boolean isPushedDown() {
    return description instanceof PreparedPlan<?> own
        && own.tables().any(JdbcTable.class::isInstance);
  }

  private boolean isStale(CalcitePrepare.CalciteSignature<?> plan) {
    return query.sql != null
        && plan instanceof PreparedPlan<?> own
        && !own.tables().areCurrent(context());
  }

  private CalcitePrepare.Context context() {
    return session.context(defaultSchema);
  }
}
