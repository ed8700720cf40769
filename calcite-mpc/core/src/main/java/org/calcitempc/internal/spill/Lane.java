package org.calcitempc.internal.spill;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.jspecify.annotations.Nullable;

/** Runs servers one after another in its part of the memory, a batch of results at a time. */
final class Lane {
  /** A server that is expected to take this many times the room is not even tried. */
  private static final double HOPELESS = 2;

  private final Workspace space;
  private final Schedule schedule;
  private final long room;

  /** The last server's inputs, some of which the next is likely to receive too. */
  private final Map<StoredRows, Batch> loaded = new HashMap<>();

  private @Nullable Running running;

  private record Running(StoredCell server, BatchStream results) {}

  Lane(Workspace space, Schedule schedule) {
    this.space = space;
    this.schedule = schedule;
    room = space.allotment().serverBytes();
  }

  /** Does a little work, and returns false if there was none. */
  boolean advance(BiConsumer<CellTask, Batch> sink) {
    space.execution().cancellation().check();
    Running current = running;
    if (current != null) {
      deliver(current, current.results().next(), sink);
      return true;
    }
    StoredCell server = schedule.take();
    if (server == null) {
      loaded.clear();
      return false;
    }
    if (server.footprint() > HOPELESS * room && server.isDivisible()) {
      divide(server, false);
    } else {
      start(server, room, sink);
    }
    return true;
  }

  /** A local join runs out of memory before its first batch or never, so nothing comes twice. */
  private void start(StoredCell server, long bytes, BiConsumer<CellTask, Batch> sink) {
    BatchStream results = null;
    Batch first;
    try {
      results = open(server, MemoryBudget.of(bytes));
      first = results.next();
    } catch (MemoryBudget.Exceeded e) {
      if (results != null) {
        results.close();
      }
      if (server.isDivisible()) {
        divide(server, results != null);
      } else if (bytes == room) {
        checkFitsAlone(server);
        start(server, Long.MAX_VALUE, sink);
      } else {
        throw e;
      }
      return;
    }
    running = new Running(server, results);
    deliver(running, first, sink);
  }

  private BatchStream open(StoredCell server, MemoryBudget memory) {
    Set<StoredRows> inputs = Set.copyOf(server.inputs());
    loaded.keySet().retainAll(inputs);
    memory.reserve(inputs.stream().mapToLong(StoredRows::bytes).sum());
    List<Batch> batches =
        server.inputs().stream()
            .map(rows -> loaded.computeIfAbsent(rows, unused -> load(rows, memory)))
            .toList();
    Execution execution = space.execution().withThreads(space.threadsPerLane()).withMemory(memory);
    return server.task().work().apply(batches, execution);
  }

  private static Batch load(StoredRows rows, MemoryBudget memory) {
    memory.reserve(rows.length());
    Batch batch = rows.load();
    memory.release(rows.length());
    return batch;
  }

  private void deliver(Running current, @Nullable Batch batch, BiConsumer<CellTask, Batch> sink) {
    if (batch == null) {
      running = null;
      current.results().close();
      current.server().finish();
    } else if (batch.size() > 0) {
      sink.accept(current.server().task(), batch);
    }
  }

  private void divide(StoredCell server, boolean tooManyGroups) {
    loaded.clear();

    schedule.add(server.divide(tooManyGroups, space));
    server.finish();
  }

  /**
   * A few very wide rows may overdraw the join's part of the statement's budget, but not all of it.
   */
  private void checkFitsAlone(StoredCell server) {
    loaded.clear();
    MemoryBudget unlimited = MemoryBudget.of(Long.MAX_VALUE);
    try (BatchStream results = open(server, unlimited)) {
      results.next();
    }
    long needed = space.allotment().budgetFor(unlimited.peak());
    long limit = space.execution().memory().limit();
    if (needed > limit) {
      throw Allotment.tooSmall(limit, needed);
    }
  }
}
