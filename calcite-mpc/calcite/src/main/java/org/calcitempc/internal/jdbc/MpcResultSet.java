package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.List;
import org.apache.calcite.avatica.AvaticaResultSet;
import org.apache.calcite.avatica.AvaticaStatement;
import org.apache.calcite.avatica.AvaticaUtils;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.MetaImpl;
import org.apache.calcite.avatica.remote.TypedValue;
import org.apache.calcite.avatica.util.Cursor;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.linq4j.Enumerable;
import org.calcitempc.internal.export.ResultVectors;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.statement.BatchEnumerable;
import org.calcitempc.internal.vector.BatchStream;
import org.jspecify.annotations.Nullable;

/** A result set that reads a join's batches in place, and reports every failure as SQLException. */
final class MpcResultSet extends ConvertingResultSet {
  private final Session session;
  private final List<TypedValue> parameters;
  private final long maxRows;
  private final Warnings warnings;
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
      List<TypedValue> parameters)
      throws SQLException {
    super(statement, signature, session.timeZone());
    this.session = session;
    this.parameters = parameters;
    this.warnings = Warnings.of(signature);
    this.maxRows = statement.getLargeMaxRows() == 0 ? Long.MAX_VALUE : statement.getLargeMaxRows();
  }

  @Override
  protected AvaticaResultSet execute() {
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
    return this;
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

  /** Returns the rows as vectors, of which none may have been read. */
  ResultVectors vectors() throws SQLException {
    checkOpen();
    if (rows > 0
        || ended
        || !(signature instanceof CalcitePrepare.CalciteSignature<?> plan)
        || plan.rowType == null) {
      throw new SQLException("Only the unread result of a query can be read as vectors");
    }
    List<Representation> fields = Representation.ofFields(plan.rowType);
    BatchStream vectors =
        batches == null
            ? ResultBatches.ofRows(requireNonNull(cursor), fields, localCalendar)
            : ResultBatches.converted(batches, fields);
    return new ResultVectors(plan.rowType, vectors);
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
  }

  @Override
  public void close() {
    // Closing twice must not close a statement that has gone on to another result.
    if (!closed) {
      closed = true;
      super.close();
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
