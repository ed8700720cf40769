package org.calcitempc.internal.jdbc;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.schema.Table;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.catalog.SessionTable;
import org.calcitempc.internal.catalog.SessionView;
import org.calcitempc.internal.table.ColumnTable;
import org.jspecify.annotations.Nullable;

/** The tables that a statement names, also through views, as they were when it was prepared. */
final class TablesRead {
  private final Map<List<String>, Table> tables = new LinkedHashMap<>();
  private final Map<List<String>, SessionView> views = new LinkedHashMap<>();
  private final List<String> notes = new ArrayList<>();
  private boolean expired;

  /** Notes that the plan is good for one run only. */
  void expire() {
    expired = true;
  }

  void warn(String text) {
    notes.add(text);
  }

  void add(RelOptTable table) {
    Table found = table.unwrap(Table.class);
    if (found instanceof SessionView view) {
      views.put(table.getQualifiedName(), view);
    } else if (found != null) {
      tables.put(table.getQualifiedName(), found);
    }
  }

  boolean includes(List<String> name) {
    return tables.containsKey(name) || includesView(name);
  }

  boolean includesView(List<String> name) {
    return views.containsKey(name);
  }

  /** Returns those that {@code CREATE TABLE} made. */
  List<SessionTable> created() {
    return ImmutableList.copyOf(Iterables.filter(tables.values(), SessionTable.class));
  }

  boolean any(Predicate<Table> test) {
    return tables.values().stream().anyMatch(test);
  }

  /** Returns what was left out of the tables or changed in them, once for each. */
  List<String> warnings() {
    Stream<String> changes =
        tables.values().stream()
            .flatMap(
                table ->
                    table instanceof ColumnTable own ? own.warning().stream() : Stream.empty());
    return Stream.concat(notes.stream(), changes).distinct().toList();
  }

  /** Returns whether {@link #areCurrent} would notice any change that matters to a plan. */
  boolean canBeWatched(List<String> defaultSchema) {
    // A table of the root schema is hidden as soon as the default schema gets one of its name.
    return !any(table -> !(table instanceof ColumnTable))
        && tables.keySet().stream().allMatch(name -> Util.skipLast(name).equals(defaultSchema));
  }

  /**
   * Returns whether every view, and every table that hands over columns, is still the one in the
   * schema, unchanged.
   */
  boolean areCurrent(CalcitePrepare.Context context) {
    for (Map.Entry<List<String>, Table> entry : tables.entrySet()) {
      if (entry.getValue() instanceof ColumnTable table
          && (find(entry.getKey(), context) != table || !table.isCurrent())) {
        return false;
      }
    }
    return !expired
        && views.entrySet().stream()
            .allMatch(view -> find(view.getKey(), context) == view.getValue());
  }

  private static @Nullable Table find(List<String> path, CalcitePrepare.Context context) {
    CalciteSchema schema = context.getRootSchema();
    for (String name : Util.skipLast(path)) {
      schema = schema == null ? null : schema.getSubSchema(name, true);
    }
    CalciteSchema.TableEntry found = schema == null ? null : schema.getTable(Util.last(path), true);
    return found == null ? null : found.getTable();
  }
}
