package org.calcitempc.internal.spill;

import java.util.function.Consumer;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.page.SpillFile;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;

/**
 * What every part of a join on disk works with.
 *
 * @param execution has a thread for each lane
 * @param threadsPerLane how many threads a server's local join may use
 */
record Workspace(SpillFile file, Allotment allotment, Execution execution, int threadsPerLane) {
  /** Enough to find every value that holds a thousandth of the rows. */
  private static final long MOST_SAMPLE_BYTES = 512 << 10;

  /** Returns the room for the sample of each of a query's atoms. */
  long sampleBytes(JoinQuery query) {
    return Math.min(MOST_SAMPLE_BYTES, allotment.bytes() / 8 / query.atoms().size());
  }

  /** Reads rows in batches of the usual size, for as long as the join is not cancelled. */
  void scan(Scannable rows, Consumer<Batch> consumer) {
    rows.scan(
        allotment.batchBytes(),
        batch -> {
          execution.cancellation().check();
          consumer.accept(batch);
        });
  }
}
