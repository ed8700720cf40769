package org.calcitempc.internal.jdbc;

import java.util.Map;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.linq4j.QueryProvider;
import org.apache.calcite.schema.SchemaPlus;
import org.jspecify.annotations.Nullable;

/** A context with some more values. */
record ExtendedContext(DataContext base, Map<String, Object> extra) implements DataContext {
  @Override
  public @Nullable Object get(String name) {
    Object value = extra.get(name);
    return value == null ? base.get(name) : value;
  }

  @Override
  public @Nullable SchemaPlus getRootSchema() {
    return base.getRootSchema();
  }

  @Override
  public JavaTypeFactory getTypeFactory() {
    return base.getTypeFactory();
  }

  @Override
  public QueryProvider getQueryProvider() {
    return base.getQueryProvider();
  }
}
