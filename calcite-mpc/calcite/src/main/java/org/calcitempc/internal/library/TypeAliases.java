package org.calcitempc.internal.library;

import java.util.Locale;
import org.apache.calcite.sql.SqlBasicTypeNameSpec;
import org.apache.calcite.sql.SqlCollectionTypeNameSpec;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlTypeNameSpec;
import org.apache.calcite.sql.SqlUserDefinedTypeNameSpec;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.validate.SqlValidatorCatalogReader;

/** The names that PostgreSQL and DuckDB have for Calcite's types. A schema's own type wins. */
final class TypeAliases {
  private static final int HUGEINT_DIGITS = 38;

  private TypeAliases() {}

  static SqlDataTypeSpec resolve(SqlDataTypeSpec type, SqlValidatorCatalogReader catalog) {
    SqlTypeNameSpec name = resolve(type.getTypeNameSpec(), catalog);
    return name == type.getTypeNameSpec()
        ? type
        : new SqlDataTypeSpec(name, type.getParserPosition());
  }

  private static SqlTypeNameSpec resolve(SqlTypeNameSpec spec, SqlValidatorCatalogReader catalog) {
    SqlParserPos position = spec.getParserPos();
    SqlIdentifier name = spec.getTypeName();
    if (spec instanceof SqlCollectionTypeNameSpec collection) {
      return new SqlCollectionTypeNameSpec(
          resolve(collection.getElementTypeName(), catalog),
          SqlTypeName.valueOf(name.getSimple()),
          position);
    }
    if (!(spec instanceof SqlUserDefinedTypeNameSpec)
        || !name.isSimple()
        || catalog.getNamedType(name) != null) {
      return spec;
    }
    String word = name.getSimple().toUpperCase(Locale.ROOT);
    if (word.equals("HUGEINT")) {
      return new SqlBasicTypeNameSpec(SqlTypeName.DECIMAL, HUGEINT_DIGITS, 0, position);
    }
    SqlTypeName type =
        switch (word) {
          case "TEXT", "STRING" -> SqlTypeName.VARCHAR;
          case "BOOL" -> SqlTypeName.BOOLEAN;
          case "INT1" -> SqlTypeName.TINYINT;
          case "INT2", "INT16", "SHORT" -> SqlTypeName.SMALLINT;
          case "INT4", "INT32" -> SqlTypeName.INTEGER;
          case "INT8", "INT64", "LONG" -> SqlTypeName.BIGINT;
          case "FLOAT4" -> SqlTypeName.REAL;
          case "FLOAT8" -> SqlTypeName.DOUBLE;
          case "BLOB", "BYTEA" -> SqlTypeName.VARBINARY;
          case "DATETIME" -> SqlTypeName.TIMESTAMP;
          case "TIMESTAMPTZ" -> SqlTypeName.TIMESTAMP_WITH_LOCAL_TIME_ZONE;
          default -> null;
        };
    return type == null ? spec : new SqlBasicTypeNameSpec(type, position);
  }
}
