package org.calcitempc.internal.spill;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.page.SpillFile;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.Parallel;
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

  /**
   * As {@link #scan}, but each lane prepares a batch at a time, and the results are then taken in
   * order.
   *
   * @param prepare is given the lane's number and its batch
   */
  <T> void scan(
      Iterator<Supplier<Batch>> pieces, BiFunction<Integer, Batch, T> prepare, Consumer<T> take) {
    while (pieces.hasNext()) {
      List<Supplier<T>> wave = new ArrayList<>();
      while (wave.size() < allotment.lanes() && pieces.hasNext()) {
        int lane = wave.size();
        Supplier<Batch> piece = pieces.next();
        wave.add(() -> prepare.apply(lane, piece.get()));
      }
      Parallel.map(execution, wave, Supplier::get).forEach(take);
    }
  }

  Iterator<Supplier<Batch>> pieces(Scannable rows) {
    return rows.pieces(allotment.batchBytes());
  }

  /** Returns the means of one server that has the memory and the threads of all lanes. */
  Execution undivided() {
    long room = new Allotment(allotment.bytes(), 1, allotment.resident()).serverBytes();
    return execution
        .withThreads(allotment.lanes() * threadsPerLane)
        .withMemory(MemoryBudget.of(room));
  }
}
