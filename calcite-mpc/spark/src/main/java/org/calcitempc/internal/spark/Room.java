package org.calcitempc.internal.spark;

import java.io.Serializable;
import java.nio.file.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.util.CollectionAccumulator;
import org.apache.spark.util.TaskCompletionListener;
import org.calcitempc.internal.engine.SpillIo;
import org.calcitempc.internal.page.Traffic;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.spill.Inbox;
import org.jspecify.annotations.Nullable;

/**
 * What a task may use for its joins.
 *
 * @param directory where it spills; null for the executor's own folder of temporary files
 * @param spills an entry for each inbox that went to disk
 */
record Room(long bytes, @Nullable String directory, CollectionAccumulator<Traffic> spills)
    implements Serializable {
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
    Path folder = directory == null ? JoinOptions.DEFAULT.spillDirectory() : Path.of(directory);
    Inbox inbox = new Inbox(bytes, folder, Tasks.cancellation());
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> close(inbox));
    return inbox;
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
