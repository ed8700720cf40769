package org.calcitempc.internal.statement;

import java.util.List;
import java.util.function.Supplier;
import org.calcitempc.internal.operator.SpillBuffer;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.jspecify.annotations.Nullable;

/**
 * Serves a result again, within one execution of a statement. A nested-loop join reads its right
 * input once for each row on its left, and Calcite's own aggregates do their work only once.
 */
final class Replay {
  /** Most results are read once, so little is kept before a second reader shows up. */
  private static final long FIRST_BYTES = 64 << 10;

  /** More goes to disk, since the budget does not count what is kept between readers. */
  private static final long MOST_BYTES = 24 << 20;

  private final Supplier<BatchStream> pipeline;
  private final List<Column.Kind> kinds;
  private final StatementRun run;
  private final Execution execution;
  private @Nullable SpillBuffer whole;
  private boolean opened;

  Replay(Supplier<BatchStream> pipeline, List<Column.Kind> kinds, Binding binding) {
    this.pipeline = pipeline;
    this.kinds = kinds;
    run = binding.run();
    Execution means = binding.execution();
    binding.releaseAtEnd(means.memory());
    execution = means.withMemory(means.memory().child(0, MOST_BYTES));
  }

  BatchStream open() {
    if (whole != null) {
      return whole.open();
    }
    Recording recording = new Recording(opened);
    opened = true;
    return recording;
  }

  private final class Recording implements BatchStream {
    private final BatchStream rows = pipeline.get();
    private final SpillSpace space = new SpillSpace(execution);
    private final boolean repeated;
    private @Nullable SpillBuffer seen = new SpillBuffer(kinds, space);
    private long bytes;

    Recording(boolean repeated) {
      this.repeated = repeated;
    }

    @Override
    public @Nullable Batch next() {
      try {
        Batch batch = rows.next();
        if (seen != null) {
          keep(batch, seen);
        }
        return batch;
      } catch (RuntimeException | Error e) {
        // A stream that has failed or was closed just ends, which must not pass for the whole.
        close();
        throw e;
      }
    }

    private void keep(@Nullable Batch batch, SpillBuffer buffer) {
      if (batch == null) {
        whole = buffer;
        seen = null;
        run.closeAtEnd(space);
      } else if (repeated) {
        buffer.add(batch);
      } else {
        bytes += batch.bytes() + batch.size();
        if (bytes > FIRST_BYTES || !buffer.tryAdd(batch)) {
          abandon();
        }
      }
    }

    private void abandon() {
      if (seen != null) {
        seen = null;
        space.close();
      }
    }

    @Override
    public void close() {
      abandon();
      rows.close();
    }
  }
}
