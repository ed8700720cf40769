package org.calcitempc.internal.join;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.calcitempc.internal.join.probe.KeyIndexes;
import org.calcitempc.internal.join.probe.Scan;
import org.calcitempc.internal.join.relation.BindingStream;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.search.Morsel;
import org.calcitempc.internal.join.search.Searcher;
import org.calcitempc.internal.join.search.Tries;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinProgress;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/** The joins of some cells, indexed and cut into pieces that threads take one at a time. */
final class Workload implements AutoCloseable {
  /** Equal input is not equal work, so there are many more pieces than threads. */
  private static final int PIECES_PER_THREAD = 128;

  private static final int LEAST_ROWS_PER_SEARCH = 32;
  private static final int LEAST_WORK_PER_SCAN = 16 * Selection.VECTOR_SIZE;

  private final Catalog catalog;
  private final MemoryBudget memory;
  private final Execution execution;
  private final List<Piece> pieces = new ArrayList<>();
  private final AtomicInteger taken = new AtomicInteger();
  private final long size;
  private final int cluster;
  private volatile @Nullable Throwable stopped;

  /** A piece of a cell's join for one thread. */
  record Piece(Function<Searcher, BindingStream> start, List<UnaryOperator<BindingStream>> stages) {
    BindingStream open(Searcher searcher) {
      BindingStream stream = start.apply(searcher);
      for (UnaryOperator<BindingStream> stage : stages) {
        stream = stage.apply(stream);
      }
      return stream;
    }
  }

  private record Job(Cell cell, Pipeline pipeline) {}

  /** Cells of one shape get the pipeline that the planner chooses for the largest of them. */
  Workload(
      Catalog catalog, List<Cell> cells, KeyIndexes indexes, Function<Cell, Pipeline> planner) {
    this.catalog = catalog;
    memory = catalog.execution().memory().child();
    execution = catalog.execution().withMemory(memory).withCancellation(this::check);
    try {
      List<Job> jobs = new ArrayList<>();
      for (List<Cell> alike : Cell.byShape(cells)) {
        Pipeline pipeline = planner.apply(alike.get(0));
        alike.forEach(cell -> jobs.add(new Job(cell, pipeline)));
      }
      size = jobs.stream().mapToLong(job -> job.cell().size()).sum();
      cluster = jobs.size() == 1 ? jobs.get(0).pipeline().driver().cluster() : -1;
      divide(jobs, indexes);
    } catch (RuntimeException | Error e) {
      memory.close();
      throw e;
    }
  }

  /** Takes one cell whose tries are built, and stages that need no other index. */
  Workload(Catalog catalog, Morsel.Indexed cell, List<UnaryOperator<BindingStream>> stages) {
    this.catalog = catalog;
    memory = catalog.execution().memory().child();
    execution = catalog.execution().withMemory(memory).withCancellation(this::check);
    size = cell.size();
    cluster = cell.order().cluster();
    divide(cell, stages);
  }

  /** Returns a variable whose equal codes come together, and to one thread; or -1. */
  int cluster() {
    return cluster;
  }

  Catalog catalog() {
    return catalog;
  }

  /** Returns means whose memory is given back, and whose work stops, when this is closed. */
  Execution execution() {
    return execution;
  }

  /** Returns the rows of all cells together. */
  long size() {
    return size;
  }

  /** Returns how many threads have something to do; at least one. */
  int workers() {
    return Math.max(1, Math.min(execution.threads(), pieces.size()));
  }

  /** Returns the position of a piece that no thread has taken, or -1. */
  int take() {
    int index = taken.getAndIncrement();
    JoinProgress.report(index, pieces.size());
    return index < pieces.size() ? index : -1;
  }

  Piece get(int index) {
    return pieces.get(index);
  }

  /** Runs a job on each thread until no piece is left. A failure in one stops the others. */
  <T> List<T> onEachThread(Function<Worker, T> job) {
    return Parallel.map(
        execution,
        Collections.nCopies(workers(), job),
        copy -> {
          try (Worker worker = new Worker(this)) {
            return copy.apply(worker);
          } catch (RuntimeException | Error e) {
            stopped = e;
            throw e;
          }
        });
  }

  @Override
  public void close() {
    stopped = new MpcException("The join was closed");
    memory.close();
  }

  private void check() {
    catalog.execution().cancellation().check();
    Throwable reason = stopped;
    if (reason != null) {
      Throwables.throwIfUnchecked(reason);
    }
  }

  private void divide(List<Job> jobs, KeyIndexes indexes) {
    Tries tries = new Tries(catalog);
    Map<Job, Supplier<Morsel.Indexed>> searched = new IdentityHashMap<>();
    List<Supplier<UnaryOperator<BindingStream>>> wanted = new ArrayList<>();
    for (Job job : jobs) {
      if (job.pipeline().driver() instanceof Pipeline.Searched search) {
        searched.put(
            job,
            tries.request(
                job.cell().required(),
                search.tested().stream().map(job.cell().fragments()::get).toList(),
                search.order()));
      }
      job.pipeline().stages().forEach(s -> wanted.add(() -> s.prepare(job.cell(), indexes)));
    }
    tries.build(execution);
    Iterator<UnaryOperator<BindingStream>> prepared =
        Parallel.map(execution.forRows(8 * size), wanted, Supplier::get).iterator();

    for (Job job : jobs) {
      List<UnaryOperator<BindingStream>> stages = new ArrayList<>();
      job.pipeline().stages().forEach(stage -> stages.add(prepared.next()));
      if (job.pipeline().driver() instanceof Pipeline.Scanned scan) {
        divide(job.cell().fragments().get(scan.fragment()), scan, stages);
      } else {
        divide(requireNonNull(searched.get(job)).get(), stages);
      }
    }
  }

  /** Returns the rows that a piece should have. */
  private long share() {
    return execution.threads() == 1
        ? size
        : size / (PIECES_PER_THREAD * (long) execution.threads());
  }

  private void divide(Morsel.Indexed cell, List<UnaryOperator<BindingStream>> stages) {
    int count = (int) (cell.size() / Math.max(LEAST_ROWS_PER_SEARCH, share()));
    for (Morsel morsel : Morsel.divide(cell, count)) {
      pieces.add(new Piece(searcher -> searcher.open(morsel), stages));
    }
  }

  private void divide(
      Fragment fragment, Pipeline.Scanned scan, List<UnaryOperator<BindingStream>> stages) {
    long step = Math.max(Math.max(1, share()), (long) (LEAST_WORK_PER_SCAN / scan.effort()));
    for (int start = 0; start < fragment.size(); ) {
      int from = start;
      int end = (int) Math.min(fragment.size(), start + step);
      int to = cluster < 0 ? end : fragment.endOfRun(cluster, end - 1);
      start = to;
      pieces.add(
          new Piece(unused -> new Scan(fragment, from, to, scan.variables(), catalog), stages));
    }
  }
}
