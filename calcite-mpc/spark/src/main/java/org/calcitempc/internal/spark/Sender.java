package org.calcitempc.internal.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.calcitempc.internal.plan.routing.Buckets;
import org.calcitempc.internal.plan.routing.KeyColumns;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.vector.BatchCodec;
import org.calcitempc.internal.vector.Selection;
import scala.Tuple2;

/** The sending side of a round, in one task: it routes rows and addresses them to servers. */
final class Sender {
  private final RoundWork round;
  private final int id;
  private final Map<Integer, List<Outlet>> outlets = new HashMap<>();
  private long sent;

  /**
   * One route.
   *
   * @param servers for each bucket, those that have a cell that receives it
   */
  private record Outlet(int step, int route, Router router, int[][] servers) {}

  Sender(RoundWork round, int partition) {
    this.round = round;
    this.id = partition;
  }

  Iterator<Tuple2<Integer, byte[]>> send(RelationRows part) {
    if (part.rows().size() == 0 || !round.layouts().containsKey(part.relation())) {
      return Collections.emptyIterator();
    }
    KeyColumns keys = round.layout(part.relation()).keys(part.rows());
    return Tasks.flatMap(
        outlets.computeIfAbsent(part.relation(), this::outletsOf).iterator(),
        outlet -> {
          Buckets buckets = outlet.router().route(keys);
          return Tasks.flatMap(
              IntStream.range(0, buckets.count()).filter(b -> buckets.size(b) > 0).iterator(),
              bucket ->
                  address(
                      outlet,
                      bucket,
                      BatchCodec.encode(part.rows(), Selection.of(buckets.rowsOf(bucket)))));
        });
  }

  private Iterator<Tuple2<Integer, byte[]>> address(Outlet outlet, int bucket, byte[] page) {
    long box = RoundWork.box(outlet.step(), outlet.route(), bucket);
    byte[] parcel = new Parcel(box, id, sent++, page).pack();
    return Arrays.stream(outlet.servers()[bucket])
        .mapToObj(server -> new Tuple2<>(server, parcel))
        .iterator();
  }

  private List<Outlet> outletsOf(int relation) {
    List<Outlet> found = new ArrayList<>();
    for (int s = 0; s < round.steps().size(); s++) {
      Step step = round.steps().get(s);
      for (int r = 0; r < step.routes().size(); r++) {
        if (step.routes().get(r).relation() == relation) {
          Router router = new Router(step, step.routes().get(r), id);
          found.add(new Outlet(s, r, router, serversByBucket(step, router)));
        }
      }
    }
    return found;
  }

  private static int[][] serversByBucket(Step step, Router router) {
    IntStream.Builder[] servers = new IntStream.Builder[router.buckets()];
    Arrays.setAll(servers, bucket -> IntStream.builder());
    for (int cell = 0; cell < step.cells(); cell++) {
      servers[router.bucketOf(cell)].add(step.servers().get(cell));
    }
    return Arrays.stream(servers).map(s -> s.build().distinct().toArray()).toArray(int[][]::new);
  }
}
