package org.calcitempc.internal.spill;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterators;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.Dataflow;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.plan.routing.Axis;
import org.calcitempc.internal.plan.routing.Delivery;
import org.calcitempc.internal.plan.routing.KeyColumns;
import org.calcitempc.internal.plan.routing.Route;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.runtime.Parallel;

/**
 * One round's communication, through the disk. Each relation is read once, and each of a route's
 * buckets is written once however many cells receive it.
 */
final class Shuffle {
  private final List<Step> steps;
  private final Dataflow flow;
  private final IntFunction<Scannable> relations;
  private final Workspace space;
  private final Map<List<Object>, List<StoredRows>> fragments = new ConcurrentHashMap<>();

  Shuffle(List<Step> steps, Dataflow flow, IntFunction<Scannable> relations, Workspace space) {
    this.steps = steps;
    this.flow = flow;
    this.relations = relations;
    this.space = space;
    Set<List<Object>> distinct = new HashSet<>();
    Map<Integer, List<Delivery>> byRelation = new LinkedHashMap<>();
    for (Delivery delivery : Delivery.all(steps)) {
      if (distinct.add(identity(delivery))) {
        byRelation
            .computeIfAbsent(delivery.route().relation(), unused -> new ArrayList<>())
            .add(delivery);
      }
    }
    List<List<Delivery>> work = List.copyOf(byRelation.values());
    Parallel.forEach(space.execution(), work.size(), i -> send(work.get(i)));
  }

  private List<Object> identity(Delivery delivery) {
    int relation = delivery.route().relation();
    return delivery.identity(relations.apply(relation), flow.layout(relation)::columnOf);
  }

  private void send(List<Delivery> deliveries) {
    int relation = deliveries.get(0).route().relation();
    RowLayout layout = flow.layout(relation);
    List<Router> routers = deliveries.stream().map(Delivery::router).toList();
    int[] firsts = new int[routers.size() + 1];
    for (int i = 0; i < routers.size(); i++) {
      firsts[i + 1] = firsts[i] + routers.get(i).buckets();
    }
    Distributor distributor = new Distributor(space, layout.kinds(), firsts[routers.size()]);
    space.scan(
        relations.apply(relation),
        batch -> {
          KeyColumns keys = layout.keys(batch);
          for (int i = 0; i < routers.size(); i++) {
            distributor.add(batch, routers.get(i).route(keys), firsts[i]);
          }
        });
    List<StoredRows> all = distributor.finish();
    for (int i = 0; i < routers.size(); i++) {
      fragments.put(identity(deliveries.get(i)), all.subList(firsts[i], firsts[i + 1]));
    }
  }

  private List<StoredRows> buckets(Step step, Route route) {
    return requireNonNull(fragments.get(identity(new Delivery(step, route))));
  }

  void count(DiskJoin.Receipts receipts) {
    for (Step step : steps) {
      for (Route route : step.routes()) {
        List<StoredRows> buckets = buckets(step, route);
        Router router = new Router(step, route, 0);
        receipts.add(step, router, b -> buckets.get(b).rows(), b -> buckets.get(b).bytes());
      }
    }
  }

  /** Returns the cells in which every required relation has rows. */
  Iterator<StoredCell> servers() {
    Iterator<StoredCell> all =
        Iterators.concat(Iterators.transform(steps.iterator(), this::servers));
    return Iterators.filter(all, server -> !server.isEmpty());
  }

  private Iterator<StoredCell> servers(Step step) {
    List<Route> routes = step.routes();
    CellTask task =
        CellTask.joining(
            flow.join(step), routes.stream().map(r -> flow.layout(r.relation())).toList());
    List<Router> routers = routes.stream().map(route -> new Router(step, route, 0)).toList();
    List<List<StoredRows>> buckets = routes.stream().map(route -> buckets(step, route)).toList();
    return Iterators.transform(
        order(step, buckets).iterator(),
        cell ->
            new StoredCell(
                task,
                IntStream.range(0, routes.size())
                    .mapToObj(i -> buckets.get(i).get(routers.get(i).bucketOf(cell)))
                    .toList()));
  }

  /** Walks the grid along the side on which neighbours have the most rows in common. */
  private static IntStream order(Step step, List<List<StoredRows>> buckets) {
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
        .map(
            i -> i / (inner * length) * (inner * length) + i % length * inner + i / length % inner);
  }

  void free() {
    fragments.values().forEach(buckets -> buckets.forEach(StoredRows::free));
  }
}
