package org.calcitempc.internal.catalog;

import java.lang.ref.Cleaner;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.schema.Table;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.runtime.SpillFolder;
import org.calcitempc.internal.sql.Spelling;
import org.calcitempc.internal.statement.Settings;
import org.calcitempc.internal.table.ColumnTable;
import org.calcitempc.internal.vector.BatchStream;
import org.jspecify.annotations.Nullable;

/**
 * Creates and drops one connection's views and tables. They are entries of the connection's own
 * {@link CalciteSchema}, which looks there before it asks the schema behind it. So they can hide a
 * file, and nothing behind the connection ever changes.
 */
public final class SessionCatalog implements AutoCloseable {
  private static final Cleaner CLEANER = Cleaner.create();

  private final CalciteSchema root;
  private final boolean caseSensitive;
  private final Execution storage;
  private final Set<SessionTable> tables = ConcurrentHashMap.newKeySet();

  /** What {@code CREATE} makes. */
  public enum Kind {
    VIEW,
    TABLE;

    private boolean includes(Table table) {
      return this == VIEW ? table instanceof SessionView : table instanceof SessionTable;
    }

    private Kind other() {
      return this == VIEW ? TABLE : VIEW;
    }

    private String noun() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public SessionCatalog(CalciteSchema root, boolean caseSensitive, Settings settings) {
    this.root = root;
    this.caseSensitive = caseSensitive;
    // Not all that statements share, so that tables cannot leave them nothing to work with.
    MemoryBudget memory =
        settings.memory().isPresent()
            ? MemoryBudget.of(settings.memory().getAsLong())
            : MemoryBudget.SHARED.child(0, MemoryBudget.SHARED.limit() / 4 * 3);
    this.storage =
        Execution.inline()
            .withMemory(memory)
            .withFolder(new SpillFolder(settings.options().spillDirectory()));
    // A connection that is never closed must not keep its share for ever.
    CLEANER.register(this, memory::close);
  }

  /** Finds the place that a name stands for, whether or not anything is there. */
  public Place place(List<String> name, List<String> defaultSchema) {
    CalciteSchema schema = root;
    for (String part : name.size() == 1 ? defaultSchema : Util.skipLast(name)) {
      schema = schema.getSubSchema(part, caseSensitive);
      if (schema == null) {
        throw new MpcException("There is no schema '" + part + "'");
      }
    }
    CalciteSchema.TableEntry entry = schema.getTable(Util.last(name), caseSensitive);
    if (entry == null && name.size() == 1) {
      // A query would find it there, so it must not be hidden.
      entry = root.getTable(name.get(0), caseSensitive);
    }
    return entry == null
        ? new Place(schema, Util.last(name), null)
        : new Place(entry.schema, entry.name, entry.getTable());
  }

  /** Reads rows into a table that has no name yet. */
  public SessionTable store(RelDataType rowType, BatchStream rows, Cancellation cancellation) {
    return new SessionTable(
        rowType, TableColumns.of(rowType, rows, storage.withCancellation(cancellation)));
  }

  /** Puts a view or a table in a place that has passed {@link Place#checkFor}. */
  public void put(Place place, Table table) {
    place.schema.add(place.name, table);
    if (table instanceof SessionTable stored) {
      tables.add(stored);
    }
    retire(place.occupant);
  }

  /** Drops all of the named things or, if one cannot be dropped, none. */
  public void drop(Kind kind, List<Place> places, boolean ifExists) {
    places.forEach(place -> place.checkDrop(kind, ifExists));
    for (Place place : places) {
      if (place.occupant != null) {
        place.schema.removeTable(place.name);
        retire(place.occupant);
      }
    }
  }

  private void retire(@Nullable Table table) {
    if (table instanceof SessionTable stored && tables.remove(stored)) {
      stored.release();
    }
  }

  @Override
  public void close() {
    tables.forEach(this::retire);
  }

  /**
   * A name in a schema.
   *
   * @param name as its occupant spells it, if it has one
   */
  public record Place(CalciteSchema schema, String name, @Nullable Table occupant) {
    public List<String> path() {
      return schema.path(name);
    }

    /** Refuses to create something here, unless the place is free or its occupant may give way. */
    public void checkFor(Kind kind, boolean replace) {
      if (occupant == null) {
        return;
      } else if (kind.other().includes(occupant)) {
        throw new MpcException(
            "'%s' already exists as a %s; drop it with DROP %s first"
                .formatted(name, kind.other().noun(), kind.other()));
      } else if (!kind.includes(occupant) && !isFile()) {
        throw new MpcException("'%s' already exists, and cannot be replaced".formatted(name));
      } else if (!replace) {
        throw new MpcException(
            isFile()
                ? "'%s' already exists as a file; CREATE OR REPLACE %s hides it from this connection, and leaves it as it is"
                    .formatted(name, kind)
                : "The %s '%s' already exists; use CREATE OR REPLACE %s"
                    .formatted(kind.noun(), name, kind));
      }
    }

    private boolean isFile() {
      return occupant instanceof ColumnTable
          && !(occupant instanceof SessionTable)
          && schema.schema.tables().get(name) != null;
    }

    private void checkDrop(Kind kind, boolean ifExists) {
      if (occupant == null) {
        if (!ifExists) {
          throw new MpcException(
              "The %s '%s' does not exist".formatted(kind.noun(), name)
                  + Spelling.suggestion(name, schema.getTableNames()).orElse(""));
        }
      } else if (kind.other().includes(occupant)) {
        throw new MpcException(
            "'%s' is a %s; use DROP %s".formatted(name, kind.other().noun(), kind.other()));
      } else if (!kind.includes(occupant)) {
        throw new MpcException(
            "Cannot drop '%s'%s: DROP removes only what CREATE made on this connection"
                .formatted(name, isFile() ? ", which is a file" : ""));
      }
    }
  }
}
