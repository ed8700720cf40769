package org.calcitempc.internal.run;

import java.util.ArrayList;
import java.util.List;
import org.calcitempc.internal.data.Batch;
import org.calcitempc.internal.data.BatchStream;
import org.calcitempc.internal.data.Source;
import org.calcitempc.internal.exec.Execution;
import org.calcitempc.internal.exec.MemoryBudget;

/** Reads a join's sources into memory, on the calling thread. */
final class SourceReader {
  private SourceReader() {}

  static List<Batch> drain(List<Source> sources, Execution execution) {
    return sources.stream().map(source -> drain(source, execution)).toList();
  }

  private static Batch drain(Source source, Execution execution) {
    List<Batch> parts = new ArrayList<>();
    try (MemoryBudget held = execution.memory().child();
        BatchStream stream = source.open()) {
      long bytes = 0;
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        execution.cancellation().check();
        // A lone batch is a table's own columns, which the join neither allocates nor frees.
        if (!parts.isEmpty()) {
          long added = batch.bytes() + (parts.size() == 1 ? parts.get(0).bytes() : 0);
          held.reserve(added);
          bytes += added;
        }
        parts.add(batch);
      }
      execution.memory().reserve(bytes);
      return Batch.concat(source.kinds(), parts);
    }
  }
}
