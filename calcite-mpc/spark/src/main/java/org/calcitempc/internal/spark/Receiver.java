package org.calcitempc.internal.spark;

import com.google.common.collect.Iterators;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.calcitempc.internal.dataflow.CellJoin;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.plan.routing.Route;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.spill.Inbox;
import org.calcitempc.internal.vector.BatchStream;

/** The receiving side of a round, in one task: one server, and the cells that it runs. */
final class Receiver {
  private final Inbox inbox;
  private final List<Cell> cells = new ArrayList<>();
  private long tuples;
  private long bytes;

  /** A cell's join, and the layout and box of what it receives by each route. */
  private record Cell(CellJoin join, List<RowLayout> layouts, List<Long> boxes) {}

  Receiver(RoundWork round, int server, Iterator<byte[]> arrivals, Room room) {
    inbox = Parcel.receive(arrivals, room);
    for (int s = 0; s < round.steps().size(); s++) {
      Step step = round.steps().get(s);
      for (int cell = 0; cell < step.cells(); cell++) {
        if (step.servers().get(cell) == server) {
          addCell(round, s, cell);
        }
      }
    }
  }

  private void addCell(RoundWork round, int stepIndex, int cell) {
    Step step = round.steps().get(stepIndex);
    List<RowLayout> layouts = new ArrayList<>();
    List<Long> boxes = new ArrayList<>();
    for (Route route : step.routes()) {
      RowLayout layout = round.layout(route.relation());
      long box = RoundWork.box(stepIndex, boxes.size(), new Router(step, route, 0).bucketOf(cell));
      layouts.add(layout);
      boxes.add(box);
      tuples += inbox.tuples(box, layout.kinds());
      bytes += inbox.bytes(box, layout.kinds());
    }
    cells.add(new Cell(round.joins().get(stepIndex), layouts, boxes));
  }

  /** Returns the tuples received, counted once for each cell, as on every engine. */
  long tuples() {
    return tuples;
  }

  long bytes() {
    return bytes;
  }

  /** Runs the cells one after another, as their results are read. */
  Iterator<RelationRows> results(long chunkBytes) {
    return Tasks.flatMap(
        cells.iterator(),
        cell -> {
          BatchStream rows = inbox.join(cell.join(), cell.layouts(), cell.boxes());
          return Iterators.transform(
              Tasks.chunks(Tasks.iterate(rows), chunkBytes),
              chunk -> new RelationRows(cell.join().target(), chunk));
        });
  }
}
