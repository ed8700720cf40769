package org.calcitempc.internal.join;

import org.calcitempc.internal.aggregate.Aggregation;
import org.calcitempc.internal.aggregate.ClusterTable;
import org.calcitempc.internal.aggregate.GroupTable;
import org.calcitempc.internal.join.relation.BindingStream;
import org.calcitempc.internal.join.relation.Bindings;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/**
 * Groups of bindings that arrive clustered by one key. A group is complete when its cluster ends,
 * so it is handed on and never held with all the others.
 */
final class ClusterProducer implements Producer {
  private static final int GROUPS_PER_BATCH = 4 * Selection.VECTOR_SIZE;
  private static final int LEAST_BYTES_PER_GROUP = 1024;

  private final BindingStream input;
  private final GroupOutput grouping;
  private final int variable;
  private final ClusterTable table;

  private final long enough;

  private Aggregation groups;
  private int cluster = -1;

  ClusterProducer(
      BindingStream input, GroupOutput grouping, int[] domains, int key, MemoryBudget memory) {
    this.input = input;
    this.grouping = grouping;

    variable = grouping.variable(key);
    table = new ClusterTable(domains, key, memory);
    enough = Math.min(GROUPS_PER_BATCH, 1 + memory.available() / LEAST_BYTES_PER_GROUP);
    // Charged once: after the first batch, whoever reads the groups may have taken all that is
    // left.
    memory.reserve(enough * GroupOutput.GROUP_BYTES);
    groups = noGroups();
  }

  private Aggregation noGroups() {
    MemoryBudget charged = MemoryBudget.of(Long.MAX_VALUE);
    return new Aggregation(
        new GroupTable(grouping.keys().size(), table, charged), grouping.calls(), charged);
  }

  @Override
  public @Nullable Batch produce() {
    Bindings rows = input.next();
    if (rows == null) {
      return groups.size() == 0 ? null : flush();
    }
    if (rows.size() == 0) {
      return NOTHING;
    }
    int[] codes = rows.codes()[variable];
    Batch complete = NOTHING;
    if (groups.size() >= enough && codes[rows.size() - 1] != cluster) {
      int end = 0;
      while (codes[end] == cluster) {
        end++;
      }
      if (end > 0) {
        grouping.add(rows.slice(0, end), groups);
      }
      complete = flush();
      rows = rows.slice(end, rows.size());
    }
    grouping.add(rows, groups);
    cluster = codes[codes.length - 1];
    return complete;
  }

  private Batch flush() {
    Batch complete = grouping.output(groups, 0, groups.size());
    table.restart();
    groups = noGroups();
    return complete;
  }
}
