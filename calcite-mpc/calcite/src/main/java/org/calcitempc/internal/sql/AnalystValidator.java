package org.calcitempc.internal.sql;

import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.util.SqlBasicVisitor;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.library.Library;
import org.calcitempc.internal.parser.AnalystOperators;
import org.jspecify.annotations.Nullable;

/**
 * Validates the SQL that comes with {@code data}: it has the functions of the {@link Library}, its
 * times keep every digit, and a column wins over a function of its name, such as {@code user}.
 */
public final class AnalystValidator extends RepairingValidator {
  private final CalciteCatalogReader catalog;
  private final Library library;
  private final SqlValidator stock;
  private final Runnable describing;
  private final NamedUnions unions;
  private final Set<String> identifiers = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  private final Set<String> paths = new HashSet<>();
  private final Set<String> aliases = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

  private boolean readsInOrder;

  /**
   * Creates a validator.
   *
   * @param describing is told if the statement comes to hold a description of the schema as it is
   *     now
   */
  public AnalystValidator(
      SqlValidator stock,
      CalciteCatalogReader catalog,
      JavaTypeFactory types,
      Runnable describing) {
    super(
        new Library(stock.getOperatorTable()),
        catalog,
        types,
        stock.config().withConformance(AnalystConformance.replacing(stock.config().conformance())));
    this.catalog = catalog;
    this.stock = stock;
    this.describing = describing;
    this.unions = new NamedUnions(this);
    this.library = new Library(stock.getOperatorTable());
  }

  /** Notes the names that a statement uses, before it is validated. */
  public void noteNames(SqlNode statement) {
    statement.accept(
        new SqlBasicVisitor<@Nullable Void>() {
          @Override
          public @Nullable Void visit(SqlIdentifier id) {
            identifiers.add(Util.last(id.names));
            return null;
          }

          @Override
          public @Nullable Void visit(SqlCall call) {
            readsInOrder |= Library.readsInOrder(call.getOperator());
            if (call.getKind() == SqlKind.AS) {
              Util.skip(call.getOperandList()).forEach(alias -> aliases.add(alias.toString()));
            } else if (call instanceof SqlWithItem item && item.columnList != null) {
              item.columnList.forEach(alias -> aliases.add(alias.toString()));
            }
            return super.visit(call);
          }
        });
  }

  /**
   * Returns whether the statement has an aggregate to which the ORDER BY of a sub-query matters.
   */
  public boolean readsInOrder() {
    return readsInOrder;
  }

  @Override
  protected @Nullable SqlNode performUnconditionalRewrites(
      @Nullable SqlNode node, boolean underFrom) {
    if (node instanceof SqlBasicCall call) {
      if (call.getOperator().equals(AnalystOperators.DESCRIBE)
          || call.getOperator().equals(AnalystOperators.SHOW_TABLES)) {
        return super.performUnconditionalRewrites(description(call), underFrom);
      }
      unions.adapt(call);
      library.adapt(call, catalog);
      SqlNode own = library.rewrite(call, config().defaultNullCollation(), identifiers::contains);
      return super.performUnconditionalRewrites(
          own == call ? MixedIntervals.split(call) : own, underFrom);
    }
    if (node instanceof SqlSelect select && select.getFrom() != null) {
      select.setFrom(PathReferences.resolve(select.getFrom(), paths::add));
    }
    return super.performUnconditionalRewrites(node, underFrom);
  }

  private SqlNode description(SqlCall call) {
    describing.run();
    if (call.getOperator().equals(AnalystOperators.SHOW_TABLES)) {
      return Descriptions.ofTables(
          SqlMistakes.schemaAt(catalog.getRootSchema(), catalog.getSchemaPaths().get(0)));
    }
    AnalystValidator inner =
        new AnalystValidator(stock, catalog, (JavaTypeFactory) typeFactory, describing);
    inner.noteNames(call.operand(0));
    return Descriptions.ofColumns(inner.getValidatedNodeType(inner.validate(call.operand(0))));
  }

  @Override
  protected void validateWhereClause(SqlSelect select) {
    unions.spellOut(select);
    new SelectShorthands(this, select).spellOut();
    super.validateWhereClause(select);
  }

  @Override
  public RelDataType deriveType(SqlValidatorScope scope, SqlNode node) {
    if (!(node instanceof SqlCall call) || getValidatedNodeTypeIfKnown(call) != null) {
      return super.deriveType(scope, node);
    }
    Function<SqlNode, RelDataType> typeOf = operand -> deriveType(scope, operand);
    IsoTimes.adapt(call, typeOf);
    FineTimes.adapt(call, typeOf);
    if (call instanceof SqlBasicCall basic) {
      Library.adapt(basic, typeOf, typeFactory);
    }
    RelDataType type = super.deriveType(scope, call);
    if (FineTimes.countsMicroseconds(call, typeOf)) {
      type =
          typeFactory.createTypeWithNullability(
              typeFactory.createSqlType(SqlTypeName.BIGINT), type.isNullable());
      setValidatedNodeType(call, type);
    }
    return type;
  }

  @Override
  public SqlLiteral resolveLiteral(SqlLiteral literal) {
    return super.resolveLiteral(IsoTimes.adapt(literal));
  }

  @Override
  public @Nullable SqlCall makeNullaryCall(SqlIdentifier id) {
    SqlCall call = super.makeNullaryCall(id);
    if (call == null) {
      return null;
    }
    String name = Util.last(id.names);
    boolean isColumn =
        aliases.contains(name)
            || SqlMistakes.columnsOf(
                    identifiers,
                    paths,
                    catalog.getRootSchema(),
                    catalog.getSchemaPaths().get(0),
                    getTypeFactory())
                .stream()
                .anyMatch(name::equalsIgnoreCase);
    return isColumn ? null : call;
  }
}
