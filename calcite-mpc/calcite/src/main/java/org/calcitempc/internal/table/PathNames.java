package org.calcitempc.internal.table;

import org.apache.calcite.jdbc.CalciteSchema;
import org.jspecify.annotations.Nullable;

/**
 * The name of the table that {@code FROM 'path'} reads: the path in single quotes, in the schema of
 * the data. It is looked up like any other, so plans, views and warnings need know no difference.
 */
public final class PathNames {
  public static final String SCHEMA = "data";

  private PathNames() {}

  public static String of(String path) {
    return "'" + path + "'";
  }

  /** Returns the path that a table's name stands for, or null for an ordinary name. */
  public static @Nullable String pathOf(String name) {
    boolean quoted = name.length() >= 2 && name.startsWith("'") && name.endsWith("'");
    return quoted ? name.substring(1, name.length() - 1) : null;
  }

  /**
   * Has Calcite ask the data's schema for each name, where it would keep to those that are listed.
   */
  public static void enable(CalciteSchema root) {
    CalciteSchema data = root.getSubSchema(SCHEMA, true);
    if (data != null) {
      // Only a cache that exists can be switched off.
      data.tables();
      data.setCache(false);
    }
  }
}
