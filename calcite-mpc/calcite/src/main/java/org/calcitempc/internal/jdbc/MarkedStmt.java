package org.calcitempc.internal.jdbc;

import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.TableModify;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.validate.SqlValidator;
import org.calcitempc.internal.parser.AnalystOperators;
import org.jspecify.annotations.Nullable;

/** Prepares a statement with markers in the places of its question marks. */
final class MarkedStmt extends MpcPreparingStmt {
  private final Markers markers;
  private @Nullable QueryStep step;
  private boolean analyzes;

  MarkedStmt(
      MpcPrepare prepare,
      CalcitePrepare.Context context,
      CalciteCatalogReader catalogReader,
      EnumerableRel.Prefer prefer,
      RelOptCluster cluster,
      Session session,
      Markers markers) {
    super(prepare, context, catalogReader, prefer, cluster, session);
    this.markers = markers;
  }

  /** Returns what is to be done with the rows, if they are not for the caller. */
  @Nullable QueryStep step() {
    return step;
  }

  /** Returns whether the plan is that of the query after EXPLAIN ANALYZE. */
  boolean analyzes() {
    return analyzes;
  }

  @Override
  public PreparedResult prepareSql(
      SqlNode query,
      SqlNode original,
      Class<?> runtimeContextClass,
      SqlValidator validator,
      boolean needsValidation) {
    step = QueryStep.of(query, context.getDefaultSchemaPath());
    analyzes = AnalystOperators.isCallOf(AnalystOperators.EXPLAIN_ANALYZE, query);
    SqlNode planned = analyzes ? ((SqlCall) query).operand(0) : step == null ? query : step.query();
    SqlNode marked = markers.replaceIn(planned);
    PreparedResult result =
        super.prepareSql(
            marked,
            planned == query ? original : planned,
            runtimeContextClass,
            validator,
            needsValidation);
    if (marked != query && planned.isA(SqlKind.QUERY)) {
      // Calcite goes on to ask for the type of the statement that it parsed.
      validator.setValidatedNodeType(query, validator.getValidatedNodeType(marked));
    }
    return result;
  }

  /** This is the first step of Calcite's that is given the whole logical plan. */
  @Override
  public RelNode flattenTypes(RelNode root, boolean restructure) {
    markers.noteTypes(root);
    if (root instanceof TableModify change) {
      tables().add(change.getTable());
    }
    return super.flattenTypes(root, restructure);
  }
}
