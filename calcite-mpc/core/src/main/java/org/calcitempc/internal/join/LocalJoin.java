package org.calcitempc.internal.join;

import java.util.List;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.jspecify.annotations.Nullable;

/** A whole join on one server. */
public final class LocalJoin {
  private LocalJoin() {}

  /**
   * Joins the given sources. If memory runs out, it does so before the first batch is returned.
   * Closing the stream gives back all that was reserved.
   */
  public static BatchStream run(JoinQuery query, List<Batch> sources, Execution execution) {
    MemoryBudget memory = execution.memory().child();
    try {
      EncodedJoin join = EncodedJoin.of(query, sources, true, execution.withMemory(memory));
      BatchStream output = join.finish(List.of(join.whole()));
      return new BatchStream() {
        @Override
        public @Nullable Batch next() {
          return output.next();
        }

        @Override
        public void close() {
          output.close();
          memory.close();
        }
      };
    } catch (RuntimeException | Error e) {
      memory.close();
      throw e;
    }
  }
}
