package org.calcitempc.internal.catalog;

import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.Names;

/** The names that {@code CREATE} lists for its query's first columns, if any. */
public record ColumnNames(String relation, List<String> names) {
  public ColumnNames {
    List<String> distinct = Names.distinct(names);
    for (int i = 0; i < names.size(); i++) {
      if (!distinct.get(i).equals(names.get(i))) {
        throw new MpcException(
            "'%s' lists the column '%s' twice".formatted(relation, names.get(i)));
      }
    }
  }

  /**
   * Returns a query's row type under these names. A name that repeats gets a number, and a bare
   * NULL is text, as in a file.
   */
  public RelDataType apply(RelDataType query, RelDataTypeFactory types) {
    if (names.size() > query.getFieldCount()) {
      throw new MpcException(
          "'%s' lists %d columns, but its query has %d"
              .formatted(relation, names.size(), query.getFieldCount()));
    }
    List<String> all = new ArrayList<>(names);
    all.addAll(Util.skip(query.getFieldNames(), names.size()));
    RelDataType text =
        types.createTypeWithNullability(types.createSqlType(SqlTypeName.VARCHAR), true);
    return types.createStructType(
        query.getFieldList().stream()
            .map(field -> SqlTypeUtil.isNull(field.getType()) ? text : field.getType())
            .toList(),
        Names.distinct(all));
  }
}
