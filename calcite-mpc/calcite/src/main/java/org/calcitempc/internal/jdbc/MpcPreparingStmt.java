package org.calcitempc.internal.jdbc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.calcite.DataContext;
import org.apache.calcite.DataContexts;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.prepare.CalcitePrepareImpl;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.hint.HintStrategyTable;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.runtime.Hook;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.validate.SqlUserDefinedAggFunction;
import org.apache.calcite.sql.validate.SqlUserDefinedFunction;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql2rel.SqlToRelConverter;
import org.apache.calcite.sql2rel.StandardConvertletTable;
import org.apache.calcite.tools.Program;
import org.apache.calcite.util.Holder;
import org.calcitempc.Strategy;
import org.calcitempc.internal.library.AggregateExpansion;
import org.calcitempc.internal.library.HolisticOperator;
import org.calcitempc.internal.physical.VectorCalc;
import org.calcitempc.internal.rel.EnumerableMultiwayJoin;
import org.calcitempc.internal.rel.Rels;
import org.calcitempc.internal.rel.VectorImplementor;
import org.calcitempc.internal.rel.VectorRel;
import org.calcitempc.internal.repair.CheckedArithmetic;
import org.calcitempc.internal.repair.DistinctWindows;
import org.calcitempc.internal.repair.Embedding;
import org.calcitempc.internal.repair.FineColumns;
import org.calcitempc.internal.repair.LogicalRepairs;
import org.calcitempc.internal.repair.PhysicalRepairs;
import org.calcitempc.internal.rex.ConstantFolder;
import org.calcitempc.internal.rules.Hints;
import org.calcitempc.internal.rules.MpcProgram;
import org.calcitempc.internal.sql.AnalystValidator;
import org.calcitempc.internal.sql.RepairingValidator;
import org.calcitempc.internal.statement.Settings;
import org.jspecify.annotations.Nullable;

/** Takes one statement through the phases from its syntax tree to what runs it. */
class MpcPreparingStmt extends CalcitePrepareImpl.CalcitePreparingStmt {
  private final MpcPrepare parser;
  private final Session session;
  private final RelOptCluster cluster;
  private final TablesRead tables = new TablesRead();
  private final List<EnumerableMultiwayJoin> joins = new ArrayList<>();
  private final Map<SqlWithItem, Integer> withItems = new IdentityHashMap<>();
  private Settings settings;
  private boolean reusable = true;
  private SqlToRelConverter.@Nullable Config conversion;
  private boolean explaining;
  private boolean divides;

  MpcPreparingStmt(
      MpcPrepare prepare,
      CalcitePrepare.Context context,
      CalciteCatalogReader catalogReader,
      EnumerableRel.Prefer prefer,
      RelOptCluster cluster,
      Session session) {
    super(
        prepare,
        context,
        catalogReader,
        context.getTypeFactory(),
        context.getRootSchema(),
        prefer,
        cluster,
        EnumerableConvention.INSTANCE,
        StandardConvertletTable.INSTANCE);
    this.parser = prepare;
    this.session = session;
    this.cluster = cluster;
    this.settings = session.settings();
    foldConstants(DataContexts.EMPTY);
  }

  private void foldConstants(DataContext values) {
    if (!isStock()) {
      cluster.getPlanner().setExecutor(new ConstantFolder(values));
    }
  }

  /** Returns the tables that running the statement reads; EXPLAIN reads none. */
  TablesRead tables() {
    return explaining ? new TablesRead() : tables;
  }

  List<EnumerableMultiwayJoin> joins() {
    return joins;
  }

  /** Returns whether the statement has a division or an average. */
  boolean divides() {
    return divides;
  }

  /** Returns whether the plan stays right for as long as its tables are current. */
  boolean isReusable() {
    return reusable && !explaining && tables.canBeWatched(context.getDefaultSchemaPath());
  }

  @Override
  public PreparedResult prepareSql(
      SqlNode query,
      SqlNode original,
      Class<?> runtimeContextClass,
      SqlValidator validator,
      boolean needsValidation) {
    explaining = query.getKind() == SqlKind.EXPLAIN;
    if (validator instanceof AnalystValidator analyst) {
      analyst.noteNames(query);
    }
    return super.prepareSql(query, original, runtimeContextClass, validator, needsValidation);
  }

  @Override
  public PreparedResult prepareRel(RelNode rel) {
    Rels.any(
        rel,
        node -> {
          Optional.ofNullable(node.getTable()).ifPresent(tables::add);
          return false;
        });
    return super.prepareRel(rel);
  }

  /** Calcite would read a view in its own dialect, and one of ours is in the connection's. */
  @Override
  public RelRoot expandView(
      RelDataType rowType, String sql, List<String> schemaPath, @Nullable List<String> viewPath) {
    if (viewPath == null || !tables.includesView(viewPath)) {
      return super.expandView(rowType, sql, schemaPath, viewPath);
    }
    SqlNode query = parser.parseView(sql);
    CatalogReader reader = catalogReader.withSchemaPath(schemaPath);
    SqlValidator validator = createSqlValidator(reader, UnaryOperator.identity());
    if (validator instanceof AnalystValidator analyst) {
      analyst.noteNames(query);
    }
    return getSqlToRelConverter(validator, reader, requireNonNull(conversion))
        .convertQuery(query, true, true);
  }

  @Override
  protected SqlValidator createSqlValidator(
      CatalogReader reader, UnaryOperator<SqlValidator.Config> transform) {
    SqlValidator validator = super.createSqlValidator(reader, transform);
    if (isStock()) {
      return validator;
    }
    CalciteCatalogReader catalog = (CalciteCatalogReader) reader;
    return session.isAnalyst()
        ? new AnalystValidator(validator, catalog, context.getTypeFactory(), tables::expire)
        : new RepairingValidator(
            validator.getOperatorTable(), catalog, context.getTypeFactory(), validator.config());
  }

  @Override
  protected SqlToRelConverter getSqlToRelConverter(
      SqlValidator validator, CatalogReader reader, SqlToRelConverter.Config config) {
    SqlToRelConverter.Config own =
        config.withTopDownGeneralDecorrelationEnabled(
            context.config().topDownGeneralDecorrelationEnabled());
    if (config.getHintStrategyTable() == HintStrategyTable.EMPTY) {
      own = own.withHintStrategyTable(Hints.STRATEGIES);
    }
    if (!isStock()) {
      // When Calcite merges a select list that has a correlated sub-query into the projection
      // below, the sub-query reads wrong fields.
      own = own.addRelBuilderConfigTransform(builder -> builder.withBloat(-1));
    }
    if (validator instanceof AnalystValidator analyst && analyst.readsInOrder()) {
      own = own.withRemoveSortInSubQuery(false);
    }
    // A view has a converter of its own, and is finished with the statement that reads it.
    UnaryOperator<RelRoot> finish = conversion == null ? this::converted : UnaryOperator.identity();
    conversion = requireNonNullElse(conversion, config);
    return new StatementConverter(
        this, validator, reader, cluster, own, tables, withItems, isStock(), finish);
  }

  @Override
  protected RelNode decorrelate(SqlToRelConverter converter, SqlNode query, RelNode rel) {
    return isStock() || MpcProgram.mayDecorrelate(rel)
        ? super.decorrelate(converter, query, rel)
        : rel;
  }

  /** Our program trims fields itself, once it has found the subtrees that are still equal. */
  @Override
  protected RelRoot trimUnusedFields(RelRoot root) {
    return settings.strategy() == Strategy.OFF ? super.trimUnusedFields(root) : root;
  }

  @Override
  protected Program getProgram() {
    // Calcite has just put its own executor back.
    foldConstants(context.getDataContext());
    Holder<@Nullable Program> hooked = Holder.empty();
    Hook.PROGRAM.run(hooked);
    Program program = requireNonNullElse(hooked.get(), new MpcProgram(settings, true));
    return isStock() ? program : PhysicalRepairs.around(program);
  }

  @Override
  protected PreparedResult implement(RelRoot root) {
    Rels.any(root.rel, node -> node instanceof EnumerableMultiwayJoin join && !joins.add(join));
    RelRoot whole = root.rel instanceof VectorRel ? withOnlyItsFields(root) : root;
    if (VectorImplementor.isStandalone(whole.rel)) {
      Hook.PLAN_BEFORE_IMPLEMENTATION.run(whole);
      return new PipelineResult(
          whole.rel, requireNonNull(parameterRowType), requireNonNull(fieldOrigins), context);
    }
    if (!isStock()) {
      DistinctWindows.checkNoneIsLeft(whole.rel);
    }
    RelNode rel =
        isStock()
            ? whole.rel
            : Embedding.apply(CheckedArithmetic.inSums(whole.rel), context.config().conformance());
    return super.implement(whole.withRel(Checkpoint.insertInto(rel)));
  }

  /** Drops the fields that only ORDER BY needs, for which Calcite would add a node of its own. */
  private static RelRoot withOnlyItsFields(RelRoot root) {
    if (root.isRefTrivial()) {
      return root;
    }
    List<RexNode> fields =
        root.fields.leftList().stream()
            .<RexNode>map(field -> RexInputRef.of(field, root.rel.getRowType()))
            .toList();
    return RelRoot.of(VectorCalc.project(root.rel, fields), root.validatedRowType, root.kind);
  }

  /** Calcite's operators could only fail or answer wrongly. A hint that demands them gets them. */
  private void needOwnOperators(RelRoot root, String reason) {
    settings = Hints.apply(root.rel, settings.with(Strategy.AUTO, settings.options().servers()));
    if (settings.strategy() != Strategy.OFF) {
      tables.warn("strategy=off does not apply to this statement, since it " + reason + ".");
    }
  }

  private boolean isStock() {
    return !session.isAnalyst() && settings.strategy() == Strategy.OFF;
  }

  /** Notes what only the first logical plan can tell, and repairs that plan. */
  private RelRoot converted(RelRoot root) {
    settings = Hints.apply(root.rel, settings);
    if (settings.strategy() == Strategy.OFF
        && session.isAnalyst()
        && FineColumns.areReadBy(root.rel)) {
      needOwnOperators(
          root, "reads times with micro- or nanoseconds, which Calcite's operators cannot hold");
    }
    if (settings.strategy() == Strategy.OFF
        && session.isAnalyst()
        && Rels.anyOperator(
            AggregateExpansion.apply(root.rel), HolisticOperator.class::isInstance)) {
      needOwnOperators(root, "has an aggregate that Calcite's operators cannot compute");
    }
    divides =
        Rels.anyOperator(
            root.rel,
            operator ->
                operator.getKind() == SqlKind.DIVIDE
                    || operator.getKind().belongsTo(SqlKind.AVG_AGG_FUNCTIONS));
    // A schema's functions can be replaced, and planning may fold the time into a constant.
    reusable =
        !Rels.anyOperator(
                root.rel,
                operator ->
                    operator.isDynamicFunction()
                        || operator instanceof SqlUserDefinedFunction
                        || operator instanceof SqlUserDefinedAggFunction)
            && context.getRootSchema().getFunctionNames().stream().allMatch("DUAL"::equals);
    return isStock()
        ? root
        : LogicalRepairs.apply(
            root, context.config(), session.isAnalyst(), settings.strategy() != Strategy.OFF);
  }
}
