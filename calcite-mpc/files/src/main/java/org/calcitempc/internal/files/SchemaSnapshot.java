package org.calcitempc.internal.files;

import com.google.common.base.Suppliers;
import com.google.common.collect.Sets;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.calcite.schema.Table;
import org.apache.calcite.schema.impl.AbstractSchema;
import org.apache.calcite.schema.lookup.LikePattern;
import org.apache.calcite.schema.lookup.Lookup;
import org.apache.calcite.schema.lookup.Named;
import org.calcitempc.internal.table.PathNames;
import org.jspecify.annotations.Nullable;

/**
 * The tables as one statement sees them. Each is looked at once, when it is first asked for. Those
 * of {@link PathNames} are found, but not listed.
 */
final class SchemaSnapshot extends AbstractSchema implements Lookup<Table> {
  private final Supplier<Map<String, DataFile>> named;
  private final Function<String, DataFile> byPath;
  private final Map<String, Table> seen = new ConcurrentHashMap<>();

  SchemaSnapshot(Supplier<Map<String, DataFile>> named, Function<String, DataFile> byPath) {
    this.named = Suppliers.memoize(named::get);
    this.byPath = byPath;
  }

  @Override
  public Lookup<Table> tables() {
    return this;
  }

  @Override
  public @Nullable Table get(String name) {
    return seen.computeIfAbsent(name, this::find);
  }

  private @Nullable Table find(String name) {
    DataFile file = named.get().get(name);
    String path = PathNames.pathOf(name);
    return file != null ? file.table() : path != null ? byPath.apply(path).table() : null;
  }

  @Override
  public @Nullable Named<Table> getIgnoreCase(String name) {
    String spelt =
        named.get().keySet().stream().filter(name::equalsIgnoreCase).findFirst().orElse(name);
    Table table = get(spelt);
    return table == null ? null : new Named<>(spelt, table);
  }

  @Override
  public Set<String> getNames(LikePattern pattern) {
    return Sets.filter(named.get().keySet(), pattern.matcher()::apply);
  }
}
