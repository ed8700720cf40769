package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;

import java.sql.BatchUpdateException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.AvaticaStatement;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.server.CalciteServerStatement;
import org.apache.calcite.util.TryThreadLocal;
import org.calcitempc.internal.statement.StatementRun;
import org.calcitempc.internal.table.Preparation;
import org.jspecify.annotations.Nullable;

/**
 * A statement that plans and runs its SQL itself. It takes the place and the handle of one of
 * Calcite's, which bury the cause of an error and stay cancelled for ever.
 */
class MpcStatement extends AvaticaStatement {
  /** Avatica counts the timeout in an int of milliseconds. */
  private static final int MAX_TIMEOUT_SECONDS = Integer.MAX_VALUE / 1000;

  final Session session;
  private final AvaticaStatement calcite;

  private final List<Errors.Action<BoundPlan>> batch = new ArrayList<>();
  private boolean poolable = this instanceof PreparedStatement;
  private volatile Warnings warnings = new Warnings(List::of);

  /** What a method accepts as the result of its statement. */
  enum Expected {
    ROWS,
    COUNT,
    EITHER
  }

  MpcStatement(Session session, AvaticaStatement calcite) {
    super(
        calcite.connection,
        calcite.handle,
        ResultSet.TYPE_FORWARD_ONLY,
        ResultSet.CONCUR_READ_ONLY,
        ResultSet.HOLD_CURSORS_OVER_COMMIT);
    this.session = session;
    this.calcite = calcite;
    this.updateCount = -1;
  }

  static CalcitePrepare.Query<Object> queryOf(@Nullable String sql) throws SQLException {
    if (sql == null) {
      throw new SQLException("The SQL is null");
    }
    return CalcitePrepare.Query.of(sql);
  }

  /** Checks the argument with which a program may ask for generated keys. */
  static void checkNoKeys(@Nullable Object keys) throws SQLException {
    if (keys != null && !keys.equals(NO_GENERATED_KEYS)) {
      throw Errors.unsupported("Returning generated keys");
    }
  }

  static int checkFetchSize(int size) throws SQLException {
    if (size < 0) {
      throw new SQLException("The fetch size is negative: " + size);
    }
    return size;
  }

  /** Returns the planning of SQL that was passed to a method of {@code Statement}. */
  Errors.Action<BoundPlan> planning(String sql) throws SQLException {
    CalcitePrepare.Query<Object> query = queryOf(sql);
    return () -> PreparedQuery.direct(session, query);
  }

  /** Plans and runs a statement, and returns whether it has rows. The timeout covers both. */
  final boolean run(Errors.Action<BoundPlan> planning, Expected expected) throws SQLException {
    checkOpen();
    cancelFlag.set(false);
    discardResult();
    warnings = new Warnings(List::of);
    StatementRun run = new StatementRun(cancelFlag, TimeUnit.SECONDS.toMillis(getQueryTimeout()));
    try (TryThreadLocal.Memo ignored = Preparation.begin(run)) {
      return Errors.checked(() -> start(planning.run(), expected, run));
    }
  }

  private boolean start(BoundPlan bound, Expected expected, StatementRun run) throws SQLException {
    CalcitePrepare.CalciteSignature<?> plan = bound.plan();
    boolean isQuery = PreparedPlan.givesRows(plan);
    if (expected == (isQuery ? Expected.COUNT : Expected.ROWS)) {
      throw new SQLException(
          isQuery
              ? "The statement returns rows; run it with executeQuery or execute"
              : "The statement returns no rows; run it with executeUpdate or execute");
    }
    setSignature(plan);
    if (!isQuery) {
      session.changing();
    }
    if (plan.statementType == Meta.StatementType.OTHER_DDL) {
      session.prepare(requireNonNull(plan.sql));
      updateCount = 0;
      return false;
    }
    if (plan instanceof PreparedPlan<?> own && own.step() != null) {
      // The limit on rows is for those that the caller reads.
      StepRunner step = new StepRunner(session, own, run, () -> open(bound, 0));
      long count;
      try {
        count = step.run();
      } finally {
        discardResult();
      }
      updateCount = count;
      warnings = new Warnings(step::warnings);
      return false;
    }
    MpcResultSet result = open(bound, getLargeMaxRows());
    warnings = Warnings.of(plan);
    if (!isQuery) {
      long count = result.next() ? result.getLong(1) : 0;
      discardResult();
      updateCount = count;
    }
    return isQuery;
  }

  private MpcResultSet open(BoundPlan bound, long maxRows) throws SQLException {
    MpcResultSet result =
        new MpcResultSet(session, this, bound.plan(), bound.parameters(), maxRows);
    result.execute();
    keep(result);
    return result;
  }

  /** Another thread may have closed the statement while it started. */
  private synchronized void keep(MpcResultSet result) throws SQLException {
    if (closed) {
      result.close();
    }
    checkOpen();
    openResultSet = result;
  }

  /** Closes the last result, which does not count as the program completing it. */
  private synchronized void discardResult() {
    boolean closes = closeOnCompletion;
    closeOnCompletion = false;
    if (openResultSet != null) {
      openResultSet.close();
    }
    closeOnCompletion = closes;
    openResultSet = null;
    updateCount = -1;
  }

  @Override
  public boolean execute(String sql) throws SQLException {
    return run(planning(sql), Expected.EITHER);
  }

  @Override
  public ResultSet executeQuery(String sql) throws SQLException {
    run(planning(sql), Expected.ROWS);
    return getResultSet();
  }

  @Override
  public long executeLargeUpdate(String sql) throws SQLException {
    run(planning(sql), Expected.COUNT);
    return updateCount;
  }

  @Override
  public boolean execute(String sql, int keys) throws SQLException {
    checkNoKeys(keys);
    return execute(sql);
  }

  @Override
  public boolean execute(String sql, int[] keys) throws SQLException {
    checkNoKeys(keys);
    return execute(sql);
  }

  @Override
  public boolean execute(String sql, String[] keys) throws SQLException {
    checkNoKeys(keys);
    return execute(sql);
  }

  @Override
  public int executeUpdate(String sql, int keys) throws SQLException {
    checkNoKeys(keys);
    return executeUpdate(sql);
  }

  @Override
  public int executeUpdate(String sql, int[] keys) throws SQLException {
    checkNoKeys(keys);
    return executeUpdate(sql);
  }

  @Override
  public int executeUpdate(String sql, String[] keys) throws SQLException {
    checkNoKeys(keys);
    return executeUpdate(sql);
  }

  @Override
  public long executeLargeUpdate(String sql, int keys) throws SQLException {
    checkNoKeys(keys);
    return executeLargeUpdate(sql);
  }

  @Override
  public long executeLargeUpdate(String sql, int[] keys) throws SQLException {
    checkNoKeys(keys);
    return executeLargeUpdate(sql);
  }

  @Override
  public long executeLargeUpdate(String sql, String[] keys) throws SQLException {
    checkNoKeys(keys);
    return executeLargeUpdate(sql);
  }

  final void addToBatch(Errors.Action<BoundPlan> planning) throws SQLException {
    checkOpen();
    batch.add(planning);
  }

  @Override
  public void addBatch(String sql) throws SQLException {
    addToBatch(planning(sql));
  }

  @Override
  public void clearBatch() throws SQLException {
    checkOpen();
    batch.clear();
  }

  @Override
  public long[] executeLargeBatch() throws SQLException {
    checkOpen();
    long[] counts = new long[batch.size()];
    int done = 0;
    try {
      for (; done < counts.length; done++) {
        run(batch.get(done), Expected.COUNT);
        counts[done] = updateCount;
      }
      return counts;
    } catch (SQLException e) {
      throw new BatchUpdateException(
          e.getMessage(), e.getSQLState(), e.getErrorCode(), Arrays.copyOf(counts, done), e);
    } finally {
      batch.clear();
    }
  }

  @Override
  public boolean getMoreResults(int current) throws SQLException {
    super.getMoreResults(current == CLOSE_ALL_RESULTS ? CLOSE_CURRENT_RESULT : current);
    discardResult();
    return false;
  }

  @Override
  public AvaticaConnection getConnection() throws SQLException {
    checkOpen();
    return session.facade();
  }

  @Override
  public void cancel() throws SQLException {
    checkOpen();
    cancelFlag.set(true);
  }

  @Override
  public void close() throws SQLException {
    cancelFlag.set(true);
    super.close();
  }

  @Override
  public @Nullable SQLWarning getWarnings() throws SQLException {
    checkOpen();
    return warnings.first();
  }

  @Override
  public void clearWarnings() throws SQLException {
    checkOpen();
    warnings.clear();
  }

  @Override
  public void setQueryTimeout(int seconds) throws SQLException {
    super.setQueryTimeout(Math.min(seconds, MAX_TIMEOUT_SECONDS));
  }

  @Override
  public void setFetchSize(int size) throws SQLException {
    super.setFetchSize(checkFetchSize(size));
  }

  @Override
  public void setPoolable(boolean value) throws SQLException {
    checkOpen();
    poolable = value;
  }

  @Override
  public boolean isPoolable() throws SQLException {
    checkOpen();
    return poolable;
  }

  /** Escapes are part of Calcite's grammar, so there is nothing to switch. */
  @Override
  public void setEscapeProcessing(boolean enable) throws SQLException {
    checkOpen();
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    return type == CalciteServerStatement.class
        ? calcite.unwrap(type)
        : Wrappers.unwrap(this, type);
  }

  @Override
  public boolean isWrapperFor(Class<?> type) throws SQLException {
    return type == CalciteServerStatement.class || Wrappers.isWrapperFor(this, type);
  }
}
