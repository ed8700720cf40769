package org.calcitempc.internal.spark;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.util.CollectionAccumulator;
import org.apache.spark.util.TaskCompletionListener;
import org.calcitempc.internal.engine.SpillIo;
import org.calcitempc.internal.page.Traffic;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.SpillFolder;
import org.calcitempc.internal.spill.Inbox;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.PartOperator;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * What a task may use for its joins.
 *
 * @param directory where it spills; null for the executor's own folder of temporary files
 * @param spills an entry for each inbox that went to disk
 */
record Room(long bytes, @Nullable String directory, CollectionAccumulator<Traffic> spills)
    implements Serializable {
  private static final int JOIN_BYTES_PER_OPERATOR_BYTE = 4;

  /** Takes the lesser of a task's part of its executor and the join's own budget, if it has one. */
  static Room of(Jobs jobs, JoinOptions options, MemoryBudget memory) {
    long bytes =
        Math.min(
            jobs.taskMemory(), memory == MemoryBudget.SHARED ? Long.MAX_VALUE : memory.limit());
    Path directory = options.spillDirectory();
    return new Room(
        bytes,
        directory.equals(JoinOptions.DEFAULT.spillDirectory()) ? null : directory.toString(),
        jobs.context().sc().collectionAccumulator());
  }

  /** Returns the size of the chunks in which rows are read and sent. */
  long chunkBytes() {
    return Math.min(8 << 20, bytes / 16);
  }

  /** Opens an inbox that is closed when the running task ends, if not before. */
  Inbox inbox() {
    Inbox inbox = new Inbox(bytes, folder(), Tasks.cancellation());
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> close(inbox));
    return inbox;
  }

  /** Returns what an operator makes of the running task's rows, beside the join that gives them. */
  Iterator<Batch> operate(PartOperator operator, List<Column.Kind> kinds, Iterator<Batch> rows) {
    Source part = Source.once(kinds, () -> rows.hasNext() ? rows.next() : null);
    Execution execution =
        Execution.inline()
            .withMemory(MemoryBudget.of(bytes / JOIN_BYTES_PER_OPERATOR_BYTE))
            .withCancellation(Tasks.cancellation())
            .withFolder(new SpillFolder(folder()));
    return Tasks.lazily(() -> Tasks.iterate(operator.apply(part, execution).open()));
  }

  private Path folder() {
    return directory == null ? JoinOptions.DEFAULT.spillDirectory() : Path.of(directory);
  }

  private void close(Inbox inbox) {
    inbox.close();
    if (inbox.traffic().blocksWritten() > 0) {
      spills.add(inbox.traffic());
    }
  }

  /** Returns what the tasks that have ended wrote and read, on the driver. */
  SpillIo spilled() {
    return spills.value().stream()
        .map(traffic -> SpillIo.of(traffic, 0))
        .reduce(SpillIo.NONE, SpillIo::plus);
  }
}
