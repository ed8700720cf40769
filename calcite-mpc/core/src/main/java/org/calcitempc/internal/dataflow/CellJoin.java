package org.calcitempc.internal.dataflow;

import java.io.Serializable;
import java.util.List;
import org.calcitempc.internal.join.LocalJoin;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;

/**
 * What each cell of a step runs.
 *
 * @param query its atoms and its sources are the step's routes, in their order
 * @param target the relation that the result is a part of, or {@link #OUTPUT}
 */
public record CellJoin(JoinQuery query, int target) implements Serializable {
  /** The target of the last round: rows of the output, or groups for {@link Partials} to merge. */
  public static final int OUTPUT = -1;

  /**
   * Joins all the rows that a cell has received, given as one batch for each route. Some of what it
   * reserves is given back only when the caller closes the execution's budget.
   */
  public BatchStream run(List<Batch> received, Execution execution) {
    BatchStream result =
        LocalJoin.run(query, CellFilter.sift(query, received, execution), execution);
    if (target != OUTPUT && query.output() instanceof Output.Groups g && g.keys().isEmpty()) {
      // An empty join has a count too, but no row may have the weight 0.
      return Batches.map(
          result,
          batch ->
              batch.size() == 1 && Column.integer(batch.column(0), 0) == 0
                  ? batch.select(new int[0])
                  : batch);
    }
    return result;
  }
}
