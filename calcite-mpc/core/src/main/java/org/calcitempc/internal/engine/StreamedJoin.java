package org.calcitempc.internal.engine;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.calcitempc.internal.dataflow.Partials;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * A join on one server of which one source is never held whole: it is joined with the others a part
 * at a time. So the many rows of a file, or of another join, can be counted or filtered in little
 * memory. The parts' groups are merged by one more aggregate, which spills like any other.
 */
final class StreamedJoin implements JoinRun {
  private static final int LEAST_ROWS = 1 << 18;

  /** The other sources are indexed for each part, so it must be this many times their size. */
  private static final int PART_TO_OTHERS = 4;

  private static final int JOIN_BYTES_PER_ROW = 64;

  private final JoinQuery query;
  private final List<SourceReader> readers;
  private final int streamed;
  private final Starter starter;
  private final Execution execution;
  private final List<Source> sources = new ArrayList<>();
  private final MemoryBudget held;
  private final long partRows;
  private volatile BatchStream output = () -> null;
  private volatile @Nullable JoinRun current;
  private volatile @Nullable JoinRun merged;
  private volatile @Nullable JoinReport finished;
  private volatile long rows;

  /** Starts a join that holds all its sources, in memory or on disk. */
  interface Starter {
    JoinRun start(JoinQuery query, List<Source> sources);
  }

  /**
   * Takes over readers of which all but one are at their end, and the budget that holds their rows.
   */
  private StreamedJoin(
      JoinQuery query,
      List<SourceReader> readers,
      int streamed,
      MemoryBudget held,
      Starter starter,
      Execution execution) {
    this.query = query;
    this.readers = readers;
    this.streamed = streamed;
    this.held = held;
    this.starter = starter;
    this.execution = execution;
    partRows = partRows(readers, streamed);
    for (int i = 0; i < readers.size(); i++) {
      sources.add(
          i == streamed
              ? readers.get(i)
              : Source.of(readers.get(i).drain(execution.withMemory(held))));
    }
  }

  private void begin() {
    Batch first = nextOfParts();
    Iterator<Batch> once = Stream.ofNullable(first).iterator();
    BatchStream parts = () -> once.hasNext() ? once.next() : nextOfParts();
    output =
        first != null && query.output() instanceof Output.Groups groups
            ? merge(groups, first, parts)
            : parts;
  }

  /**
   * Starts a streamed join, or returns null if no source is long and alone in that. The readers
   * then still have all their rows.
   */
  static @Nullable JoinRun start(
      JoinQuery query, List<SourceReader> readers, Starter starter, Execution execution) {
    int streamed = -1;
    try (MemoryBudget scratch = execution.memory().child()) {
      Execution reading = execution.withMemory(scratch);
      for (int i = 0; i < readers.size(); i++) {
        if (streamed < 0 && isStreamable(query, i)) {
          streamed = readers.get(i).readAhead(LEAST_ROWS, mostBytes(execution), reading) ? -1 : i;
        } else {
          readers.get(i).readAhead(Long.MAX_VALUE, Long.MAX_VALUE, reading);
        }
      }
      if (streamed < 0
          || readers
              .get(streamed)
              .readAhead(partRows(readers, streamed), mostBytes(execution), reading)) {
        return null;
      }
      // The others must not be indexed for parts much smaller than they, nor be spilled for each.
      long others = othersRows(readers, streamed);
      if (readers.get(streamed).rowsAhead() * PART_TO_OTHERS * PART_TO_OTHERS < others
          || others * JOIN_BYTES_PER_ROW > execution.memory().available()) {
        return null;
      }
    } catch (MemoryBudget.Exceeded e) {
      return null;
    }
    MemoryBudget held = execution.memory().child();
    StreamedJoin join;
    try {
      join = new StreamedJoin(query, readers, streamed, held, starter, execution);
    } catch (MemoryBudget.Exceeded e) {
      held.close();
      return null;
    }
    try {
      join.begin();
    } catch (RuntimeException | Error e) {
      join.close();
      throw e;
    }
    return join;
  }

  /** Each result must have exactly one row of the source. */
  private static boolean isStreamable(JoinQuery query, int source) {
    List<Atom> atoms = query.atoms().stream().filter(atom -> atom.source() == source).toList();
    return atoms.size() == 1
        && atoms.get(0).isRequired()
        && !(atoms.get(0).multiplicity() instanceof Atom.Multiplicity.Set);
  }

  private static long othersRows(List<SourceReader> readers, int streamed) {
    return readers.stream().mapToLong(SourceReader::rowsAhead).sum()
        - readers.get(streamed).rowsAhead();
  }

  private static long partRows(List<SourceReader> readers, int streamed) {
    return Math.max(LEAST_ROWS, PART_TO_OTHERS * othersRows(readers, streamed));
  }

  private static long mostBytes(Execution execution) {
    return execution.memory().available() / 8;
  }

  private @Nullable Batch nextOfParts() {
    while (true) {
      JoinRun run = current;
      Batch batch = run == null ? null : run.next();
      if (batch != null) {
        return batch;
      }
      if (run != null) {
        finished = measured();
        current = null;
        run.close();
      }
      SourceReader reader = readers.get(streamed);
      try (MemoryBudget scratch = execution.memory().child()) {
        reader.readAhead(partRows, mostBytes(execution), execution.withMemory(scratch));
      }
      if (reader.rowsAhead() == 0 && finished != null) {
        return null;
      }
      sources.set(streamed, reader.takeAhead());
      current = starter.start(query, List.copyOf(sources));
    }
  }

  private BatchStream merge(Output.Groups groups, Batch first, BatchStream parts) {
    List<Column.Kind> kinds = first.columns().stream().map(Column::kind).toList();
    return new Partials(
            kinds, groups.aggregates().stream().map(Output.Aggregate::function).toList())
        .merge(
            total -> {
              JoinRun run = starter.start(total, List.of(Source.once(kinds, parts)));
              merged = run;
              return run;
            });
  }

  @Override
  public @Nullable Batch next() {
    Batch batch = output.next();
    if (batch == null) {
      close();
    } else {
      rows += batch.size();
    }
    return batch;
  }

  @Override
  public void close() {
    JoinRun run = current;
    if (run != null) {
      run.close();
    }
    output.close();
    readers.forEach(SourceReader::close);
    held.close();
  }

  @Override
  public JoinReport report() {
    JoinReport report = measured();
    JoinRun merge = merged;
    SpillIo spill = merge == null ? report.spill() : report.spill().plus(merge.report().spill());
    return report.measured(report.loads(), rows, spill);
  }

  private JoinReport measured() {
    JoinRun run = current;
    JoinReport before = finished;
    if (run == null) {
      return requireNonNull(before);
    }
    return before == null ? run.report() : before.followedBy(run.report());
  }
}
