package org.calcitempc.internal.operator;

import java.util.List;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * WITH RECURSIVE, evaluated semi-naively: each step reads only the rows that the one before has
 * added, and the recursion ends with a step that adds none. Rows are given as they are found.
 *
 * @param step reads the work table
 * @param all whether a row that was already found counts as new
 * @param mostSteps how often the step may run
 */
public record Recursion(
    Source seed, Source step, WorkTable table, boolean all, long mostSteps, Execution execution)
    implements Source {
  @Override
  public List<Column.Kind> kinds() {
    return seed.kinds();
  }

  @Override
  public BatchStream open() {
    return new OperatorStream(execution) {
      private final RowCounts found = new RowCounts(kinds().size(), space);
      private final StoredSet foundOnDisk = new StoredSet(anotherSpace(StoredSet.BLOCK_BYTES));
      private SpillBuffer previous = new SpillBuffer(kinds(), space);
      private SpillBuffer added = new SpillBuffer(kinds(), space);
      private @Nullable Source work;
      private BatchStream current = newRowsOf(seed);
      private long steps;

      @Override
      @Nullable Batch produce() {
        // Another run of this recursion may have used the table meanwhile.
        table.hold(work);
        Batch batch = current.next();
        while (batch == null && added.rows() > 0 && steps++ < mostSteps) {
          startStep();
          batch = current.next();
        }
        if (batch == null) {
          table.hold(null);
        } else {
          added.add(batch);
        }
        return batch;
      }

      private void startStep() {
        previous.clear();
        previous = added;
        added = new SpillBuffer(kinds(), space);
        work = previous;
        table.hold(work);
        current = newRowsOf(step);
      }

      private BatchStream newRowsOf(Source source) {
        if (all) {
          return read(source);
        }
        return new BatchStream() {
          private final BatchStream rows = RowCounts.inStrides(read(source), kinds(), space);
          private @Nullable Overflow overflow;
          private @Nullable BatchStream sorted;

          @Override
          public @Nullable Batch next() {
            if (sorted == null) {
              Batch batch = rows.next();
              if (batch != null) {
                return found.apply(batch, RowCounts.Step.FIRST, this::putAside);
              }
              if (overflow == null) {
                return null;
              }
              sorted = Batches.map(overflow.sorted(), foundOnDisk::add);
            }
            return sorted.next();
          }

          private void putAside(Batch rest) {
            if (overflow == null) {
              overflow = new Overflow(kinds(), space);
            }
            overflow.add(rest, 0);
          }
        };
      }
    };
  }
}
