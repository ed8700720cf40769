package org.calcitempc.internal.jdbc;

import java.sql.ParameterMetaData;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.avatica.AvaticaStatement;
import org.apache.calcite.avatica.AvaticaUtils;
import org.apache.calcite.avatica.Meta;
import org.jspecify.annotations.Nullable;

/** A prepared statement, whose parameters take their types from their values. */
final class MpcPreparedStatement extends BindingStatement {
  private final PreparedQuery query;
  private final @Nullable Object[] values;
  private final BitSet bound = new BitSet();

  MpcPreparedStatement(Session session, AvaticaStatement calcite, PreparedQuery query) {
    super(session, calcite);
    this.query = query;
    this.values = new Object[query.parameterCount()];
  }

  @Override
  void bind(int index, @Nullable Object value) throws SQLException {
    checkOpen();
    Errors.checkIndex("parameter", index, values.length);
    values[index - 1] = value;
    bound.set(index - 1);
  }

  @Override
  public void clearParameters() throws SQLException {
    checkOpen();
    Arrays.fill(values, null);
    bound.clear();
  }

  @Override
  Errors.Action<BoundPlan> planning(String sql) throws SQLException {
    throw new SQLException("A prepared statement runs only the SQL that it was prepared with");
  }

  private Errors.Action<BoundPlan> planning() throws SQLException {
    checkOpen();
    int missing = bound.nextClearBit(0);
    if (missing < values.length) {
      throw Errors.unbound(missing + 1);
    }
    List<@Nullable Object> now = Arrays.asList(values.clone());
    return () -> query.bind(now);
  }

  @Override
  public boolean execute() throws SQLException {
    return run(planning(), Expected.EITHER);
  }

  @Override
  public ResultSet executeQuery() throws SQLException {
    run(planning(), Expected.ROWS);
    return getResultSet();
  }

  @Override
  public int executeUpdate() throws SQLException {
    return AvaticaUtils.toSaturatedInt(executeLargeUpdate());
  }

  @Override
  public long executeLargeUpdate() throws SQLException {
    run(planning(), Expected.COUNT);
    return updateCount;
  }

  @Override
  public void addBatch() throws SQLException {
    addToBatch(planning());
  }

  /** Describes the rows that running the statement now would give, as far as that is known. */
  @Override
  public @Nullable ResultSetMetaData getMetaData() throws SQLException {
    checkOpen();
    Meta.Signature plan =
        Errors.checked(
                () ->
                    bound.cardinality() == values.length
                        ? Optional.of(planning().run().plan())
                        : query.description())
            .orElse(null);
    return plan == null || !PreparedPlan.givesRows(plan)
        ? null
        : new MpcResultSetMetaData(plan.columns);
  }

  @Override
  public ParameterMetaData getParameterMetaData() throws SQLException {
    checkOpen();
    return new MpcParameterMetaData(Errors.checked(query::parameterTypes));
  }
}
