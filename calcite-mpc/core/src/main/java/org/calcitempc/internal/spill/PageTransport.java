package org.calcitempc.internal.spill;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.Dataflow;
import org.calcitempc.internal.dataflow.Exchange;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.plan.routing.Delivery;
import org.calcitempc.internal.plan.routing.KeyColumns;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.vector.Batch;

/** Carries relations through the disk. Each is read once, and each bucket is written once. */
record PageTransport(Dataflow flow, IntFunction<Scannable> relations, Workspace space)
    implements Exchange.Transport<StoredRows> {
  private static final int MOST_ROUTES_HELD = 8;

  @Override
  public List<Object> identity(Delivery delivery) {
    int relation = delivery.route().relation();
    return delivery.identity(relations.apply(relation), flow.layout(relation)::columnOf);
  }

  @Override
  public List<List<StoredRows>> carry(List<Delivery> deliveries) {
    Map<Scannable, List<Delivery>> byRows = new LinkedHashMap<>();
    deliveries.forEach(
        delivery ->
            byRows
                .computeIfAbsent(
                    relations.apply(delivery.route().relation()), unused -> new ArrayList<>())
                .add(delivery));
    Map<Delivery, List<StoredRows>> buckets = new IdentityHashMap<>();
    byRows.forEach((rows, theirs) -> send(rows, theirs, buckets));
    return deliveries.stream().map(buckets::get).toList();
  }

  private void send(
      Scannable rows, List<Delivery> deliveries, Map<Delivery, List<StoredRows>> buckets) {
    int[] firsts = new int[deliveries.size() + 1];
    for (int i = 0; i < deliveries.size(); i++) {
      firsts[i + 1] = firsts[i] + deliveries.get(i).router().buckets();
    }
    List<List<Router>> lanes =
        IntStream.range(0, space.allotment().lanes())
            .mapToObj(
                lane ->
                    deliveries.stream()
                        .map(one -> new Router(one.step(), one.route(), lane))
                        .toList())
            .toList();
    Distributor distributor =
        new Distributor(
            space,
            flow.layout(deliveries.get(0).route().relation()).kinds(),
            firsts[deliveries.size()]);
    // What one batch gives on a few routes fits in a lane's memory. On more, it is written at once.
    boolean few = deliveries.size() <= MOST_ROUTES_HELD;
    BiFunction<Integer, Batch, List<Distributor.Page>> route =
        (lane, batch) -> {
          List<Distributor.Page> pages = new ArrayList<>();
          Map<Integer, KeyColumns> keys = new HashMap<>();
          for (int i = 0; i < deliveries.size(); i++) {
            KeyColumns own =
                keys.computeIfAbsent(
                    deliveries.get(i).route().relation(),
                    relation -> flow.layout(relation).keys(batch));
            distributor.pack(
                batch,
                lanes.get(lane).get(i).route(own),
                firsts[i],
                few ? pages::add : distributor::write);
          }
          return pages;
        };
    if (few) {
      space.scan(space.pieces(rows), route, pages -> pages.forEach(distributor::write));
    } else {
      space.scan(rows, batch -> route.apply(0, batch).forEach(distributor::write));
    }
    List<StoredRows> all = distributor.finish();
    for (int i = 0; i < deliveries.size(); i++) {
      buckets.put(deliveries.get(i), all.subList(firsts[i], firsts[i + 1]));
    }
  }

  @Override
  public long tuples(StoredRows bucket) {
    return bucket.rows();
  }

  @Override
  public long bytes(int relation, StoredRows bucket) {
    return bucket.plainBytes();
  }
}
