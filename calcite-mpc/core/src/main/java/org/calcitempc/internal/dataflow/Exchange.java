package org.calcitempc.internal.dataflow;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.calcitempc.internal.plan.routing.Delivery;
import org.calcitempc.internal.plan.routing.Route;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.plan.routing.Step;

/**
 * One round's communication on one machine. Each distinct bucket is made once, however many cells
 * and atoms receive it, and loads are counted as if every cell were sent its own copy.
 *
 * @param <B> how a bucket's rows are held
 */
public final class Exchange<B> {
  private final List<Step> steps;
  private final Transport<B> transport;
  private final Map<List<Object>, List<B>> routed = new HashMap<>();

  /** Where the relations are, and how their rows get to the cells. */
  public interface Transport<B> {
    /** Returns the {@link Delivery#identity} of a delivery. */
    List<Object> identity(Delivery delivery);

    /** Routes relations, and returns the buckets of each delivery. */
    List<List<B>> carry(List<Delivery> deliveries);

    long tuples(B bucket);

    /** Returns the plain size of a bucket of a relation. */
    long bytes(int relation, B bucket);
  }

  /** Routes the relations of all steps. */
  public Exchange(List<Step> steps, Transport<B> transport) {
    this.steps = steps;
    this.transport = transport;
    Map<List<Object>, Delivery> distinct = new LinkedHashMap<>();
    Delivery.all(steps)
        .forEach(delivery -> distinct.putIfAbsent(transport.identity(delivery), delivery));
    Iterator<List<B>> buckets = transport.carry(List.copyOf(distinct.values())).iterator();
    distinct.keySet().forEach(identity -> routed.put(identity, buckets.next()));
  }

  public List<B> buckets(Step step, Route route) {
    return requireNonNull(routed.get(transport.identity(new Delivery(step, route))));
  }

  /** Returns every bucket once. */
  public Stream<B> buckets() {
    return routed.values().stream().flatMap(List::stream);
  }

  /**
   * Returns what each cell of a step receives by each route, given a view of the route's buckets.
   */
  public <T> IntFunction<List<T>> cells(Step step, BiFunction<Route, List<B>, List<T>> view) {
    List<Router> routers = step.routes().stream().map(route -> new Router(step, route, 0)).toList();
    List<List<T>> views =
        step.routes().stream().map(route -> view.apply(route, buckets(step, route))).toList();
    return cell -> {
      List<T> received = new ArrayList<>(routers.size());
      for (int i = 0; i < routers.size(); i++) {
        received.add(views.get(i).get(routers.get(i).bucketOf(cell)));
      }
      return received;
    };
  }

  /** Counts what every server receives. */
  public void count(LoadCounter counter) {
    for (Delivery delivery : Delivery.all(steps)) {
      Step step = delivery.step();
      List<B> buckets = buckets(step, delivery.route());
      long[] bytes =
          buckets.stream()
              .mapToLong(bucket -> transport.bytes(delivery.route().relation(), bucket))
              .toArray();
      Router router = delivery.router();
      for (int cell = 0; cell < step.cells(); cell++) {
        int bucket = router.bucketOf(cell);
        counter.add(step.servers().get(cell), transport.tuples(buckets.get(bucket)), bytes[bucket]);
      }
    }
  }
}
