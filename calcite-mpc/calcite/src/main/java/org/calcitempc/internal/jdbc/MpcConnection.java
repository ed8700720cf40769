package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Type;
import java.sql.Array;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLClientInfoException;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.Executor;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.AvaticaFactory;
import org.apache.calcite.avatica.AvaticaStatement;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.config.CalciteConnectionConfigImpl;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.linq4j.Enumerator;
import org.apache.calcite.linq4j.Queryable;
import org.apache.calcite.linq4j.tree.Expression;
import org.apache.calcite.schema.SchemaPlus;
import org.apache.calcite.tools.RelRunner;
import org.jspecify.annotations.Nullable;

/**
 * The connection that programs see. Calcite's own, which cannot be extended, stands behind it and
 * shares its {@link Meta}, and so its default schema and its other settings.
 */
final class MpcConnection extends AvaticaConnection implements CalciteConnection {
  private final Session session;
  private final CalciteConnection calcite;
  private final AvaticaConnection avatica;
  private final Set<String> notes = new CopyOnWriteArraySet<>();
  private final Warnings warnings = new Warnings(() -> List.copyOf(notes));

  MpcConnection(SessionDriver driver, AvaticaFactory factory, String url, Session session) {
    super(driver, factory, url, session.connection().getProperties());
    this.session = session;
    this.calcite = session.connection();
    this.avatica = (AvaticaConnection) calcite;
    properties.putAll(avatica.properties);
  }

  @Override
  public AvaticaStatement createStatement(int type, int concurrency, int holdability)
      throws SQLException {
    return new MpcStatement(session, carrier(type, concurrency));
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int type, int concurrency, int holdability)
      throws SQLException {
    return prepare(MpcStatement.queryOf(sql), type, concurrency);
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int keys) throws SQLException {
    MpcStatement.checkNoKeys(keys);
    return prepareStatement(sql);
  }

  private PreparedStatement prepare(CalcitePrepare.Query<Object> query, int type, int concurrency)
      throws SQLException {
    checkOpen();
    PreparedQuery prepared = Errors.checked(() -> new PreparedQuery(session, query));
    return new MpcPreparedStatement(session, carrier(type, concurrency), prepared);
  }

  /** Returns a statement of Calcite's, to carry one of ours. */
  private AvaticaStatement carrier(int type, int concurrency) throws SQLException {
    if (type != ResultSet.TYPE_FORWARD_ONLY || concurrency != ResultSet.CONCUR_READ_ONLY) {
      notes.add("Result sets are forward-only and read-only, whatever a statement asks for");
    }
    return avatica.createStatement();
  }

  /** Finds the statement that Calcite made for the rows of {@link DatabaseMetaData}. */
  @Override
  protected AvaticaStatement lookupStatement(Meta.StatementHandle statement) {
    return new MpcStatement(session, requireNonNull(avatica.statementMap.get(statement.id)));
  }

  @Override
  public DatabaseMetaData getMetaData() throws SQLException {
    return MpcDatabaseMetaData.checked(super.getMetaData());
  }

  @Override
  public String nativeSQL(String sql) throws SQLException {
    checkOpen();
    return sql;
  }

  @Override
  public Map<String, Class<?>> getTypeMap() throws SQLException {
    checkOpen();
    return new HashMap<>();
  }

  @Override
  public void setAutoCommit(boolean autoCommit) throws SQLException {
    super.setAutoCommit(autoCommit);
    if (autoCommit) {
      session.endTransaction();
    }
  }

  @Override
  public void commit() throws SQLException {
    checkOpen();
    session.endTransaction();
  }

  /** Queries leave nothing to undo, but a change to a table or a schema is final. */
  @Override
  public void rollback() throws SQLException {
    checkOpen();
    if (session.endTransaction()) {
      notes.add("Nothing was rolled back: there are no transactions, so each change is final");
    }
  }

  @Override
  public void setClientInfo(String name, String value) throws SQLClientInfoException {
    setClientInfo(new Properties());
  }

  @Override
  public void setClientInfo(Properties values) throws SQLClientInfoException {
    try {
      checkOpen();
    } catch (SQLException e) {
      throw new SQLClientInfoException(e.getMessage(), Map.of(), e);
    }
    notes.add("The driver keeps no client information");
  }

  @Override
  public @Nullable String getClientInfo(String name) throws SQLException {
    checkOpen();
    return null;
  }

  @Override
  public Array createArrayOf(String typeName, Object[] elements) throws SQLException {
    return Errors.checked(() -> super.createArrayOf(typeName.toUpperCase(Locale.ROOT), elements));
  }

  @Override
  public @Nullable SQLWarning getWarnings() throws SQLException {
    checkOpen();
    return warnings.first();
  }

  @Override
  public void clearWarnings() throws SQLException {
    checkOpen();
    notes.clear();
  }

  /** A connection takes its statements, and so their joins' threads and memory, with it. */
  @Override
  public void close() throws SQLException {
    for (AvaticaStatement statement : List.copyOf(avatica.statementMap.values())) {
      statement.close();
    }
    session.plans().invalidateAll();
    session.catalog().close();
    calcite.close();
  }

  @Override
  public void abort(Executor executor) throws SQLException {
    close();
  }

  @Override
  public boolean isClosed() throws SQLException {
    return calcite.isClosed();
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    if (type == RelRunner.class) {
      RelRunner runner =
          rel ->
              prepare(
                  CalcitePrepare.Query.of(rel),
                  ResultSet.TYPE_FORWARD_ONLY,
                  ResultSet.CONCUR_READ_ONLY);
      return type.cast(runner);
    }
    return type == Session.class ? type.cast(session) : Wrappers.unwrap(this, type);
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return type == RelRunner.class || Wrappers.isWrapperFor(this, type);
  }

  @Override
  public CalciteConnectionConfig config() {
    return new CalciteConnectionConfigImpl(info);
  }

  @Override
  public Properties getProperties() {
    return info;
  }

  @Override
  public SchemaPlus getRootSchema() {
    return calcite.getRootSchema();
  }

  @Override
  public JavaTypeFactory getTypeFactory() {
    return calcite.getTypeFactory();
  }

  @Override
  public CalcitePrepare.Context createPrepareContext() {
    return calcite.createPrepareContext();
  }

  @Override
  public <T> Queryable<T> createQuery(Expression expression, Class<T> rowType) {
    return calcite.createQuery(expression, rowType);
  }

  @Override
  public <T> Queryable<T> createQuery(Expression expression, Type rowType) {
    return calcite.createQuery(expression, rowType);
  }

  @Override
  public <T> T execute(Expression expression, Class<T> type) {
    return calcite.execute(expression, type);
  }

  @Override
  @SuppressWarnings("TypeParameterUnusedInFormals") // The signature is linq4j's.
  public <T> T execute(Expression expression, Type type) {
    return calcite.execute(expression, type);
  }

  @Override
  public <T> Enumerator<T> executeQuery(Queryable<T> queryable) {
    return calcite.executeQuery(queryable);
  }
}
