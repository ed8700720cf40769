package org.calcitempc.internal.spill;

import com.google.common.collect.Iterators;
import java.util.Iterator;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.Dataflow;
import org.calcitempc.internal.dataflow.Exchange;
import org.calcitempc.internal.dataflow.LoadCounter;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.plan.routing.Axis;
import org.calcitempc.internal.plan.routing.Step;

/** The cells of a step, with the rows that each has received on disk. */
final class StoredGrid {
  private final Step step;
  private final CellTask task;
  private final List<List<StoredRows>> buckets;
  private final IntFunction<List<StoredRows>> received;
  private final LoadCounter counter;

  StoredGrid(Step step, Dataflow flow, Exchange<StoredRows> exchange, LoadCounter counter) {
    this.step = step;
    this.counter = counter;
    task =
        CellTask.joining(
            flow.join(step),
            step.routes().stream().map(route -> flow.layout(route.relation())).toList());
    buckets = step.routes().stream().map(route -> exchange.buckets(step, route)).toList();
    received = exchange.cells(step, (route, all) -> all);
  }

  CellTask task() {
    return task;
  }

  /** Returns the buckets of the route at a position. */
  List<StoredRows> buckets(int route) {
    return buckets.get(route);
  }

  /** Returns a cell. If it has to be divided, what its parts receive counts for its server. */
  StoredCell cell(int number) {
    return new StoredCell(
        task,
        received.apply(number),
        rows -> counter.add(step.servers().get(number), rows.rows(), rows.plainBytes()));
  }

  /** Returns the cells in which every required relation has rows. */
  Iterator<StoredCell> cells() {
    return Iterators.filter(Iterators.transform(order(), this::cell), cell -> !cell.isEmpty());
  }

  /** Walks the grid along the side on which neighbours have the most rows in common. */
  PrimitiveIterator.OfInt order() {
    int bestStride = 1;
    int bestParts = 1;
    double most = -1;
    int stride = 1;
    for (int side = 0; side < step.shares().size(); side++) {
      int parts = step.shares().get(side).parts();
      double saved = 0;
      for (int i = 0; i < buckets.size(); i++) {
        if (step.routes().get(i).axes().get(side) instanceof Axis.Replicate) {
          double mean = buckets.get(i).stream().mapToLong(StoredRows::bytes).average().orElse(0);
          saved += mean * (parts - 1) / parts;
        }
      }
      if (saved > most) {
        most = saved;
        bestStride = stride;
        bestParts = parts;
      }
      stride *= parts;
    }
    int inner = bestStride;
    int length = bestParts;
    return IntStream.range(0, step.cells())
        .map(i -> i / (inner * length) * (inner * length) + i % length * inner + i / length % inner)
        .iterator();
  }
}
