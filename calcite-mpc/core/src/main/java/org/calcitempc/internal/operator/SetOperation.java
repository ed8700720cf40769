package org.calcitempc.internal.operator;

import java.util.List;
import java.util.stream.IntStream;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * INTERSECT or EXCEPT. It counts the rows of its right input, and then streams the left one past
 * the counts. Rows of either side for which there is no room wait in an {@link Overflow}, and are
 * counted a few at a time.
 */
public record SetOperation(Mode mode, Source left, Source right, Execution execution)
    implements Source {
  private static final int LEFT = 0;
  private static final int RIGHT = 1;

  /** The operations, and what each does with a row of the left input. */
  public enum Mode {
    INTERSECT(RowCounts.Step.TAKE_ALL),
    INTERSECT_ALL(RowCounts.Step.TAKE_ONE),
    EXCEPT(RowCounts.Step.FIRST),
    EXCEPT_ALL(RowCounts.Step.CANCEL_ONE);

    private final RowCounts.Step step;

    Mode(RowCounts.Step step) {
      this.step = step;
    }

    private RowCounts.Step stepOf(int input) {
      return input == LEFT || this == EXCEPT ? step : RowCounts.Step.COUNT;
    }
  }

  /** Returns the first of each set of equal rows, which is the input EXCEPT nothing. */
  public static Source distinct(Source input, Execution execution) {
    Source nothing = Source.of(Batch.concat(input.kinds(), List.of()));
    return new SetOperation(Mode.EXCEPT, input, nothing, execution);
  }

  @Override
  public List<Column.Kind> kinds() {
    return left.kinds();
  }

  @Override
  public BatchStream open() {
    return new OperatorStream(execution) {
      private final RowCounts counts = new RowCounts(kinds().size(), space);
      private final Overflow overflow = new Overflow(kinds(), space);
      private final BatchStream counted = RowCounts.inStrides(read(right), kinds(), space);
      private final BatchStream streamed = RowCounts.inStrides(read(left), kinds(), space);
      private @Nullable BatchStream sorted;

      /** The hash of the rows that are being counted, once they come from the overflow. */
      private int hash = -1;

      @Override
      @Nullable Batch produce() {
        if (sorted == null) {
          Batches.forEach(counted, batch -> count(batch, RIGHT));
          Batch batch = streamed.next();
          if (batch != null) {
            return count(batch, LEFT);
          }
          counts.clear();
          sorted = overflow.sorted();
        }
        Batch batch = sorted.next();
        return batch == null ? null : countSorted(batch);
      }

      private Batch count(Batch batch, int input) {
        return counts.apply(batch, mode.stepOf(input), rest -> overflow.add(rest, input));
      }

      /** Only the rows of a batch's last hash can have equals in the next batch. */
      private Batch countSorted(Batch batch) {
        int last = batch.size() - 1;
        if (Overflow.hash(batch, last) == hash) {
          return countBoth(batch);
        }
        hash = Overflow.hash(batch, last);
        int complete = Overflow.BY_HASH.before(batch, batch, last);
        Batch passed = countBoth(batch.slice(0, complete));
        counts.clear();
        return Batch.concat(
            kinds(), List.of(passed, countBoth(batch.slice(complete, batch.size()))));
      }

      private Batch countBoth(Batch batch) {
        counts.apply(rowsFrom(batch, RIGHT), mode.stepOf(RIGHT));
        return counts.apply(rowsFrom(batch, LEFT), mode.stepOf(LEFT));
      }
    };
  }

  private static Batch rowsFrom(Batch sorted, int input) {
    return Overflow.rowsOf(sorted)
        .select(
            IntStream.range(0, sorted.size())
                .filter(row -> Overflow.input(sorted, row) == input)
                .toArray());
  }
}
