package org.calcitempc.internal.spill;

import java.util.List;
import org.calcitempc.internal.dataflow.LoadCounter;
import org.calcitempc.internal.dataflow.SampledStatistics;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.vector.Column;

/**
 * A query whose sources have been read, with the input of each atom.
 *
 * @param merges what each of the servers received that merged equal rows
 */
record StoredJoin(
    JoinQuery query,
    List<List<Column.Kind>> sourceKinds,
    List<StoredAtom> inputs,
    List<Receipt> merges) {
  /** Rows that a server has received. */
  record Receipt(long tuples, long bytes) {}

  List<SampledStatistics> statistics(Workspace space) {
    return inputs.stream().map(input -> input.statistics(space)).toList();
  }

  /** Returns a count of the first round that has the merges, dealt out to so many servers. */
  LoadCounter countMerges(int servers) {
    LoadCounter counter = new LoadCounter(servers);
    for (int i = 0; i < merges.size(); i++) {
      counter.add(i % servers, merges.get(i).tuples(), merges.get(i).bytes());
    }
    return counter;
  }
}
