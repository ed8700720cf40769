package org.calcitempc.internal.engine;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.Exchange;
import org.calcitempc.internal.join.PlainSize;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.relation.Relation;
import org.calcitempc.internal.plan.routing.Buckets;
import org.calcitempc.internal.plan.routing.Delivery;
import org.calcitempc.internal.plan.routing.KeyColumns;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;

/** Carries relations that are in memory: a bucket is the numbers of its rows. */
final class RowTransport implements Exchange.Transport<RowTransport.Bucket> {
  private final IntFunction<RelationStatistics> relations;
  private final Function<Relation, PlainSize> sizes;
  private final boolean read;
  private final Execution execution;

  /** One of some buckets. */
  record Bucket(Buckets all, int number) {
    Fragment of(Relation relation, boolean keysOnly) {
      return new Fragment(relation, all.rows(), all.from(number), all.to(number), keysOnly);
    }
  }

  /** Takes whether the buckets will be read, and not just counted. */
  RowTransport(
      IntFunction<RelationStatistics> relations,
      Function<Relation, PlainSize> sizes,
      boolean read,
      Execution execution) {
    this.relations = relations;
    this.sizes = sizes;
    this.read = read;
    this.execution = execution;
  }

  /** Atoms of a self-join have the very same arrays. */
  @Override
  public List<Object> identity(Delivery delivery) {
    RelationStatistics rows = relations.apply(delivery.route().relation());
    return delivery.identity(
        List.of(rows.size(), isListed(rows)), variable -> rows.keys().column(variable));
  }

  private boolean isListed(RelationStatistics rows) {
    return read || !sizes.apply(rows.relation()).isFixed();
  }

  @Override
  public List<List<Bucket>> carry(List<Delivery> deliveries) {
    boolean idle = deliveries.stream().allMatch(delivery -> delivery.router().sendsAllAlike());
    return Parallel.map(
        idle ? execution.withThreads(1) : execution,
        deliveries,
        delivery -> {
          Buckets buckets = route(relations.apply(delivery.route().relation()), delivery.router());
          return IntStream.range(0, buckets.count())
              .mapToObj(number -> new Bucket(buckets, number))
              .toList();
        });
  }

  private Buckets route(RelationStatistics rows, Router router) {
    if (router.sendsAllAlike()) {
      return Buckets.whole(rows.relation().size());
    }
    KeyColumns keys = rows.keys();
    long most = (long) Integer.BYTES * (3L * keys.size() + 3L * router.buckets());
    execution.memory().reserve(most);
    Buckets buckets = isListed(rows) ? router.route(keys) : router.count(keys);
    int[] listed = buckets.rows();
    execution
        .memory()
        .release(
            most - Integer.BYTES * (3L * buckets.count() + (listed == null ? 0 : listed.length)));
    return buckets;
  }

  @Override
  public long tuples(Bucket bucket) {
    return bucket.all().size(bucket.number());
  }

  @Override
  public long bytes(int relation, Bucket bucket) {
    Relation rows = relations.apply(relation).relation();
    return sizes.apply(rows).of(bucket.of(rows, false));
  }
}
