package org.calcitempc.internal.spark;

import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.Partials;
import org.calcitempc.internal.dataflow.RoutingKeys;
import org.calcitempc.internal.plan.routing.Buckets;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchCodec;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Selection;
import scala.Tuple2;

/** Merges the groups that the servers have found, each in a part of the join. */
final class GroupMerge {
  private static final long CHUNK_BYTES = 4 << 20;

  private GroupMerge() {}

  /** Merges an aggregate without keys, of which each cell has one row, on the driver. */
  static BatchStream single(Flow<Batch> groups, Partials partials, Jobs jobs) {
    List<byte[]> pages =
        jobs.collect(
            groups
                .mapPartitions((partition, found) -> Tasks.chunks(found, CHUNK_BYTES))
                .map(BatchCodec::encode));
    return partials.merge(BatchCodec.decode(partials.kinds(), pages), Execution.inline());
  }

  /** Brings equal keys together in one more shuffle, and merges them on the executors. */
  static Flow<Batch> byKey(Flow<Batch> groups, Partials partials, long seed, Jobs jobs, Room room) {
    int count = groups.partitions();
    Flow<Tuple2<Integer, byte[]>> addressed =
        groups.mapPartitions(
            (sender, found) -> {
              AtomicLong sent = new AtomicLong();
              return Tasks.flatMap(
                  Tasks.chunks(found, room.chunkBytes()),
                  chunk -> {
                    int[] parts = RoutingKeys.parts(chunk, partials.keys(), count, seed);
                    return address(chunk, Buckets.sort(null, parts, count), sender, sent);
                  });
            });
    return jobs.shuffle(addressed, count)
        .mapPartitions(
            (partition, arrivals) ->
                Tasks.lazily(
                    () -> Tasks.iterate(Parcel.receive(arrivals, room).merge(partials, 0))));
  }

  private static Iterator<Tuple2<Integer, byte[]>> address(
      Batch groups, Buckets parts, int sender, AtomicLong sent) {
    long number = sent.getAndIncrement();
    return IntStream.range(0, parts.count())
        .filter(part -> parts.size(part) > 0)
        .mapToObj(
            part -> {
              byte[] page = BatchCodec.encode(groups, Selection.of(parts.rowsOf(part)));
              return new Tuple2<>(part, new Parcel(0, sender, number, page).pack());
            })
        .iterator();
  }
}
