package org.calcitempc.internal.join;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.calcitempc.internal.aggregate.Aggregation;
import org.calcitempc.internal.aggregate.ClusterTable;
import org.calcitempc.internal.aggregate.CodeTable;
import org.calcitempc.internal.aggregate.GroupTable;
import org.calcitempc.internal.join.encode.Value;
import org.calcitempc.internal.join.relation.Bindings;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;

/**
 * What groups are made of a workload's bindings. A key that is a column is grouped by its code, and
 * decoded once for each group.
 *
 * @param outputs for each aggregate of the output, its measure; one past the last for {@code
 *     COUNT(*)}
 * @param total whether there is a group even of no rows, as in SQL when there are no keys
 */
record GroupOutput(
    List<Value> keys, List<Demand.Aggregate> measures, int[] outputs, boolean total) {
  /** About what a group takes, with its aggregates. */
  static final int GROUP_BYTES = 64;

  private static final int FEW_GROUPS = 64;
  private static final int CACHED_GROUPS = 1 << 16;

  /** Returns a workload's groups. Closing the stream closes the workload. */
  BatchStream stream(Workload workload) {
    int cluster = keyOf(workload.cluster());
    if (cluster < 0) {
      return new GroupStream(workload, this);
    }
    int[] domains = domains(workload.catalog());
    return new ProducedStream(
        workload,
        keys.size() + outputs.length,
        worker ->
            new ClusterProducer(worker, this, domains, cluster, workload.execution().memory()));
  }

  /** Returns the variables by which a search should cluster groups, as a table of all is slow. */
  BitSet clusters(Catalog catalog) {
    return clusters(catalog, keys.size() > 1 ? FEW_GROUPS : room(catalog));
  }

  /**
   * Returns the variables by which it pays to cluster groups if the rows are in that order anyway.
   */
  BitSet freeClusters(Catalog catalog) {
    return clusters(catalog, Math.min(CACHED_GROUPS, room(catalog)));
  }

  private BitSet clusters(Catalog catalog, double fewest) {
    BitSet clusters = new BitSet();
    int[] domains = isCoded() ? domains(catalog) : new int[0];
    for (int key = 0; key < domains.length; key++) {
      if (ClusterTable.places(domains, key) <= room(catalog)
          && domains[key] > Math.max(FEW_GROUPS, fewest)) {
        clusters.set(variable(key));
      }
    }
    return clusters;
  }

  /** Returns how many groups each thread can well hold. */
  private static double room(Catalog catalog) {
    Execution execution = catalog.execution();
    return Math.min(
        1 << 26, execution.memory().available() / (2.0 * GROUP_BYTES * execution.threads()));
  }

  /**
   * Returns the calls that {@link #add} feeds: the measures, and a count of rows if one is read.
   */
  List<Aggregation.Call> calls() {
    List<Aggregation.Call> calls = new ArrayList<>();
    measures.forEach(m -> calls.add(new Aggregation.Call(m.function(), m.argument().kind())));
    if (countsRows()) {
      calls.add(new Aggregation.Call(Output.Function.COUNT, Column.Kind.LONG));
    }
    return calls;
  }

  /** Returns a table for the keys of about so many rows. */
  GroupTable table(long rows, Catalog catalog, MemoryBudget memory) {
    return isCoded()
        ? new GroupTable(keys.size(), new CodeTable(domains(catalog), rows, 0, memory), memory)
        : new GroupTable(keys.size(), memory);
  }

  void add(Bindings rows, Aggregation into) {
    List<Column> columns = new ArrayList<>(keys.size());
    for (Value key : keys) {
      columns.add(
          key.expr() == null
              ? IntColumn.of(rows.codes()[variable(columns.size())])
              : key.read(rows.codes(), rows.size()));
    }
    int[] numbers = into.groups(columns, rows.size());
    Map<Value, Column> read = new IdentityHashMap<>(measures.size());
    for (int i = 0; i < measures.size(); i++) {
      Column folded = rows.folded().get(i);
      if (folded != null) {
        into.merge(i, numbers, folded);
      } else {
        Column values =
            read.computeIfAbsent(
                measures.get(i).argument(), v -> v.read(rows.codes(), rows.size()));
        into.add(i, numbers, values, rows.weights());
      }
    }
    if (countsRows()) {
      into.add(measures.size(), numbers, null, rows.weights());
    }
  }

  /** Returns a range of groups as the output has them. */
  Batch output(Aggregation groups, int from, int to) {
    Batch rows = groups.rows(from, to);
    List<Column> columns = new ArrayList<>();
    for (Value key : keys) {
      Column column = rows.column(columns.size());
      columns.add(
          key.expr() == null ? key.fields().get(0).read(((IntColumn) column).values()) : column);
    }
    for (int output : outputs) {
      columns.add(rows.column(keys.size() + output));
    }
    return new Batch(columns, rows.size());
  }

  /** Returns the variable of a key that is a column. */
  int variable(int key) {
    return keys.get(key).fields().get(0).variable();
  }

  private int keyOf(int variable) {
    return IntStream.range(0, variable < 0 ? 0 : keys.size())
        .filter(key -> variable(key) == variable)
        .findFirst()
        .orElse(-1);
  }

  private boolean isCoded() {
    return keys.stream().allMatch(key -> key.expr() == null);
  }

  private boolean countsRows() {
    for (int output : outputs) {
      if (output == measures.size()) {
        return true;
      }
    }
    return false;
  }

  private int[] domains(Catalog catalog) {
    return IntStream.range(0, keys.size()).map(key -> catalog.domainSize(variable(key))).toArray();
  }
}
