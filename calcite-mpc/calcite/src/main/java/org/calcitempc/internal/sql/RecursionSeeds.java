package org.calcitempc.internal.sql;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import java.util.Set;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.type.SqlTypeMappingRule;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorNamespace;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql.validate.SqlWithItemTableRef;
import org.apache.calcite.sql.validate.implicit.TypeCoercionImpl;
import org.calcitempc.internal.rel.Rels;

/**
 * Gives the columns of a recursive query room to grow. Calcite takes their types from one step
 * after the seed, so it would cut a text that each step makes longer, and miss a NULL that a later
 * step gives.
 */
final class RecursionSeeds extends TypeCoercionImpl {
  private final Set<SqlNode> seeds = Sets.newIdentityHashSet();

  RecursionSeeds(SqlValidator validator) {
    super(validator.getTypeFactory(), validator);
  }

  /** Notes the seed of a WITH item, if it has one. */
  void note(SqlWithItem item) {
    if (item.recursive.booleanValue() && item.query.getKind() == SqlKind.UNION) {
      seeds.add(((SqlCall) item.query).operand(0));
    }
  }

  /**
   * Widens the columns of what has just been validated, if it is a seed or reads the rows so far.
   */
  void widen(SqlValidatorNamespace namespace) {
    SqlNode query = namespace.getNode();
    if (query instanceof SqlWithItemTableRef self
        && self.getWithItem().query instanceof SqlCall union
        && union.getKind() == SqlKind.UNION) {
      allowNulls(namespace);
      allowNulls(requireNonNull(validator.getNamespace(union.operand(0))));
    }
    if (query == null || !seeds.remove(query)) {
      return;
    }
    for (RelDataTypeField field : namespace.getRowType().getFieldList()) {
      RelDataType type = field.getType();
      RelDataType widest = factory.createTypeWithNullability(widest(type), type.isNullable());
      if (!widest.equals(type)) {
        rowTypeCoercion(validator.getEmptyScope(), query, field.getIndex(), widest);
      }
    }
  }

  private void allowNulls(SqlValidatorNamespace namespace) {
    RelDataType row = Rels.withNullableFields(factory, namespace.getRowType());
    namespace.setType(row);
    validator.setValidatedNodeType(requireNonNull(namespace.getNode()), row);
  }

  private RelDataType widest(RelDataType type) {
    if (SqlTypeUtil.isDecimal(type)) {
      int digits = factory.getTypeSystem().getMaxPrecision(SqlTypeName.DECIMAL);
      return factory.createSqlType(SqlTypeName.DECIMAL, digits, type.getScale());
    }
    return SqlTypeUtil.inCharFamily(type)
        ? SqlTypeUtil.addCharsetAndCollation(factory.createSqlType(SqlTypeName.VARCHAR), factory)
        : type;
  }

  @Override
  protected boolean needToCast(
      SqlValidatorScope scope, SqlNode node, RelDataType type, SqlTypeMappingRule rule) {
    return true;
  }
}
