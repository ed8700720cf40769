package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.calcite.avatica.AvaticaResultSet;
import org.apache.calcite.avatica.AvaticaStatement;
import org.apache.calcite.avatica.AvaticaUtils;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.MetaImpl;
import org.apache.calcite.avatica.remote.TypedValue;
import org.apache.calcite.avatica.util.Cursor;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.rel.type.RelDataType;
import org.calcitempc.internal.catalog.SessionTable;
import org.calcitempc.internal.export.ResultVectors;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.statement.BatchEnumerable;
import org.calcitempc.internal.table.Preparation;
import org.calcitempc.internal.vector.BatchStream;
import org.jspecify.annotations.Nullable;

/** A result set that reads a join's batches in place, and reports every failure as SQLException. */
final class MpcResultSet extends ConvertingResultSet {
  private final Session session;
  private final List<TypedValue> parameters;
  private final long maxRows;
  private final Warnings warnings;
  private final Cancellation cancellation = Preparation.cancellation();
  private final Queue<SessionTable> retained = new ConcurrentLinkedQueue<>();
  private @Nullable BatchCursor batches;
  private @Nullable SQLException failure;
  private boolean hasRows;
  private boolean ended;
  private boolean closed;
  private long rows;

  MpcResultSet(
      Session session,
      AvaticaStatement statement,
      Meta.Signature signature,
      List<TypedValue> parameters,
      long maxRows)
      throws SQLException {
    super(statement, signature, session.timeZone());
    this.session = session;
    this.parameters = parameters;
    this.warnings = Warnings.of(signature);
    this.maxRows = maxRows == 0 ? Long.MAX_VALUE : maxRows;
  }

  @Override
  protected AvaticaResultSet execute() {
    try {
      for (SessionTable table : PreparedPlan.tablesOf(signature).created()) {
        table.retain();
        retained.add(table);
      }
      start();
    } catch (RuntimeException | Error e) {
      releaseTables();
      throw e;
    }
    return this;
  }

  private void releaseTables() {
    for (SessionTable table = retained.poll(); table != null; table = retained.poll()) {
      table.release();
    }
  }

  private void start() {
    Iterable<Object> result =
        session.meta().createIterable(statement.handle, state, signature, parameters, firstFrame);
    if (result instanceof BatchEnumerable pipeline) {
      batches = new BatchCursor(pipeline, columnMetaDataList);
      hasRows = batches.hasFirst();
      attach(batches);
    } else {
      RowIterator iterator = new RowIterator(((Enumerable<Object>) result).enumerator());
      hasRows = iterator.hasNext();
      attach(MetaImpl.createCursor(signature.cursorFactory, () -> iterator));
    }
  }

  @Override
  public boolean next() throws SQLException {
    if (failure != null) {
      throw failure;
    }
    checkOpen();
    try {
      if (rows < maxRows && !ended && super.next()) {
        rows++;
        return true;
      }
      release();
      return false;
    } catch (SQLException | RuntimeException | AssertionError | ExceptionInInitializerError e) {
      release();
      failure = Errors.toSql(e);
      throw failure;
    }
  }

  /** Returns the rows, of which none may have been read, in the forms of the given types. */
  BatchStream batches(RelDataType rowType) {
    List<Representation> fields = Representation.ofFields(rowType);
    return batches == null
        ? ResultBatches.ofRows(requireNonNull(cursor), fields, localCalendar)
        : ResultBatches.converted(batches::nextBatch, batches.fields(), fields);
  }

  private ResultVectors vectors() throws SQLException {
    checkOpen();
    if (rows > 0
        || ended
        || !(signature instanceof CalcitePrepare.CalciteSignature<?> plan)
        || plan.rowType == null) {
      throw new SQLException("Only the unread result of a query can be read as vectors");
    }
    BatchStream vectors = batches(plan.rowType);
    if (!DecimalScales.mayBeExceeded(plan)) {
      return new ResultVectors(plan.rowType, vectors);
    }
    SessionTable spool = session.catalog().store(plan.rowType, vectors, cancellation);
    retained.add(spool);
    return DecimalScales.fitted(spool, session.connection().getTypeFactory(), cancellation);
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    return type == ResultVectors.class ? type.cast(vectors()) : super.unwrap(type);
  }

  /** Ends the work, and leaves the result set open. */
  private void release() {
    Cursor open = cursor;
    if (open != null && !ended) {
      open.close();
    }
    ended = true;
    releaseTables();
  }

  @Override
  public void close() {
    // Closing twice must not close a statement that has gone on to another result.
    if (!closed) {
      closed = true;
      super.close();
      releaseTables();
    }
  }

  @Override
  boolean isOnRow() {
    return rows > 0 && !ended;
  }

  @Override
  public int getInt(int index) throws SQLException {
    BatchCursor direct = batches;
    return direct != null && direct.holdsInts(index - 1)
        ? direct.intAt(index - 1)
        : super.getInt(index);
  }

  @Override
  public long getLong(int index) throws SQLException {
    BatchCursor direct = batches;
    if (direct != null && direct.holdsInts(index - 1)) {
      return direct.intAt(index - 1);
    }
    return direct != null && direct.holdsLongs(index - 1)
        ? direct.longAt(index - 1)
        : super.getLong(index);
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
  public int getRow() throws SQLException {
    checkOpen();
    return isOnRow() ? AvaticaUtils.toSaturatedInt(rows) : 0;
  }

  @Override
  public boolean isFirst() throws SQLException {
    return getRow() == 1;
  }

  @Override
  public boolean isBeforeFirst() throws SQLException {
    checkOpen();
    return hasRows && rows == 0;
  }

  @Override
  public boolean isAfterLast() throws SQLException {
    checkOpen();
    return rows > 0 && ended;
  }

  @Override
  public int getFetchDirection() throws SQLException {
    checkOpen();
    return FETCH_FORWARD;
  }

  @Override
  public void setFetchDirection(int direction) throws SQLException {
    checkOpen();
    if (direction != FETCH_FORWARD) {
      throw new SQLException("The result set is forward-only");
    }
  }

  @Override
  public void setFetchSize(int size) throws SQLException {
    super.setFetchSize(MpcStatement.checkFetchSize(size));
  }
}
