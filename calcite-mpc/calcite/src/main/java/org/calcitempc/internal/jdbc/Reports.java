package org.calcitempc.internal.jdbc;

import com.google.common.collect.Lists;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.plan.RelOptUtil;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.parser.SqlCreateAs;
import org.calcitempc.internal.rel.EnumerableMultiwayJoin;
import org.calcitempc.internal.rel.JoinExplanation;
import org.calcitempc.internal.rel.WorkTables;
import org.calcitempc.internal.repair.CheckedArithmetic;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.statement.OperatorPipeline;
import org.calcitempc.internal.statement.OperatorReport;

/** The full reports of a connection's joins, of which the system tables show a part. */
public final class Reports {
  private Reports() {}

  /** Returns the joins of the last statement that read a table other than the system tables. */
  public static List<JoinReport> last(Connection connection) throws SQLException {
    return connection.unwrap(Session.class).lastReports();
  }

  /** Returns the operators of the same statement, each before its inputs. */
  public static List<OperatorReport> lastOperators(Connection connection) throws SQLException {
    return connection.unwrap(Session.class).lastOperators();
  }

  /** Forgets the last statement, so that it is not taken for a later one that reads no table. */
  public static void forget(Connection connection) throws SQLException {
    connection.unwrap(Session.class).started(null);
  }

  /**
   * What a statement of a script consists of.
   *
   * @param query what it computes, if anything
   * @param defines whether it creates or drops something that later statements may name
   */
  public record Outline(Optional<String> query, boolean defines) {}

  /** Plans a statement, and changes nothing. */
  public static Outline outline(Connection connection, String sql) throws SQLException {
    Session session = connection.unwrap(Session.class);
    CalcitePrepare.Context context = session.connection().createPrepareContext();
    Meta.Signature plan =
        Errors.checked(
            () ->
                new MpcPrepare(session)
                    .plan(context, CalcitePrepare.Query.of(sql), new Markers(List.of())));
    QueryStep step = plan instanceof PreparedPlan<?> own ? own.step() : null;
    if (step == null) {
      boolean defines = plan.statementType == Meta.StatementType.OTHER_DDL;
      return new Outline(defines ? Optional.empty() : Optional.of(sql), defines);
    }
    return step.statement() instanceof SqlCreateAs create
        ? new Outline(create.view ? Optional.empty() : Optional.of(step.queryText()), true)
        : new Outline(Optional.of(step.queryText()), false);
  }

  /**
   * Plans each join of a statement on its real inputs, without running it. A join inside a
   * correlated sub-query or the step of a recursion has no inputs of its own, and is left out.
   */
  public static List<JoinReport> explain(Connection connection, String sql) throws SQLException {
    Session session = connection.unwrap(Session.class);
    try {
      if (!(session.prepare(sql) instanceof PreparedPlan<?> plan)) {
        return List.of();
      }
      if (!plan.parameters.isEmpty()) {
        throw new MpcException("A statement with parameters cannot be planned on its real inputs");
      }
      // Inputs first, which is the order in which they would start.
      return Lists.reverse(plan.joins()).stream()
          .filter(join -> RelOptUtil.getVariablesUsed(join).isEmpty())
          .filter(join -> join.getInputs().size() > 1)
          .filter(join -> WorkTables.readBy(join).isEmpty())
          .map(join -> explain(join, session))
          .toList();
    } catch (RuntimeException e) {
      throw Errors.toSql(e);
    }
  }

  private static JoinReport explain(EnumerableMultiwayJoin join, Session session) {
    CalciteConnection connection = session.connection();
    return JoinExplanation.of(
        (EnumerableMultiwayJoin) CheckedArithmetic.inSums(join),
        connection.config().conformance(),
        values -> {
          values.put(OperatorPipeline.SETTINGS, session.settings());
          return new ExtendedContext(connection.createPrepareContext().getDataContext(), values);
        });
  }
}
