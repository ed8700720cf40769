package org.calcitempc.internal.spark;

import com.google.common.collect.AbstractIterator;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.calcitempc.internal.dataflow.RoutingKeys;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.runtime.Serialization;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchCodec;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Brings a result to the driver a few pages at a time, however large one server's part is.
 *
 * <p>A Spark task cannot wait for its reader. So a pass runs every unfinished server up to a page
 * limit, and shuffles the pages into small partitions, to be fetched when the reader gets to them.
 * Servers that had more run again in the next pass, whose limit is eight times as high. The work
 * done is thus within a constant factor of what has been read, and {@code LIMIT} stops it.
 */
final class PagedResult implements BatchStream {
  private static final String PAGE_BYTES = "spark.mpc.pageBytes";
  private static final int GROWTH = 8;
  private static final int PARTITIONS_PER_FETCH = 8;

  /**
   * Pages are small and partitions hold many, because G1 rounds a large array up to whole regions,
   * and the shuffle's buffer would then take up to twice the heap that Spark counts.
   */
  private static final int PAGES_PER_PARTITION = 16;

  /** The most partitions in one pass, unless there are more unfinished servers than that. */
  private static final int MAX_PARTITIONS = 1 << 16;

  private final Flow<Batch> result;
  private final Jobs jobs;
  private final long pageBytes;
  private final int[] hashes;
  private final Set<Integer> unfinished = new TreeSet<>();
  private final Deque<byte[]> fetched = new ArrayDeque<>();
  private Pass pass = new Pass(List.of(), 0, 0);
  private @Nullable Flow<byte[]> shuffled;
  private int nextPartition;

  /**
   * Rows of one server, and whether it has no more.
   *
   * @param before a hash of the server's earlier pages, as this run of it produced them
   * @param after the same, with this page
   */
  private record Page(int server, byte @Nullable [] rows, boolean last, int before, int after)
      implements Serializable {}

  /**
   * For each of some servers, {@code count} partitions of pages that follow its {@code first} ones.
   */
  private record Pass(List<Integer> servers, long first, int count) implements Serializable {
    int partitions() {
      return servers.size() * count;
    }

    /** Returns a server's pages of this pass, each addressed to its partition. */
    Iterator<Tuple2<Integer, byte[]>> address(int server, Iterator<Batch> pages) {
      int position = Collections.binarySearch(servers, server);
      if (position < 0) {
        return Collections.emptyIterator();
      }
      int skipped =
          LongStream.range(0, first * PAGES_PER_PARTITION)
              .mapToInt(page -> hash(pages.next()))
              .reduce(0, PagedResult::chain);
      return new AbstractIterator<>() {
        private int hash = skipped;
        private int index;
        private boolean last;

        @Override
        protected @Nullable Tuple2<Integer, byte[]> computeNext() {
          if (last || index == count * PAGES_PER_PARTITION) {
            return endOfData();
          }
          Batch rows = pages.hasNext() ? pages.next() : null;
          last = !pages.hasNext();
          Page page =
              rows == null
                  ? new Page(server, null, last, hash, hash)
                  : new Page(server, BatchCodec.encode(rows), last, hash, chain(hash, hash(rows)));
          hash = page.after();
          return new Tuple2<>(
              position * count + index++ / PAGES_PER_PARTITION, Serialization.encode(page));
        }
      };
    }
  }

  PagedResult(Flow<Batch> result, Jobs jobs) {
    this.result = result;
    this.jobs = jobs;
    pageBytes = Math.max(1, jobs.context().getConf().getSizeAsBytes(PAGE_BYTES, "256k"));
    hashes = new int[result.partitions()];
    IntStream.range(0, hashes.length).forEach(unfinished::add);
  }

  /** Leaves out objects, whose hash codes may differ between executors. */
  private static int hash(Batch rows) {
    return rows.columns().stream()
        .filter(column -> column.kind() != Column.Kind.OBJECT)
        .mapToInt(column -> Arrays.hashCode(RoutingKeys.of(column)))
        .reduce(rows.size(), PagedResult::chain);
  }

  private static int chain(int hash, int next) {
    return 31 * hash + next;
  }

  @Override
  public @Nullable Batch next() {
    while (!unfinished.isEmpty() || !fetched.isEmpty()) {
      jobs.check();
      if (fetched.isEmpty()) {
        fetch();
        continue;
      }
      Page page = Serialization.decode(fetched.remove(), Page.class);
      if (page.before() != hashes[page.server()]) {
        throw new MpcException(
            "A Spark task gave other rows when it ran again; run the query again");
      }
      hashes[page.server()] = page.after();
      if (page.last()) {
        unfinished.remove(page.server());
      }
      if (page.rows() != null) {
        return BatchCodec.decode(page.rows());
      }
    }
    return null;
  }

  @Override
  public void close() {
    jobs.close();
  }

  private void fetch() {
    if (nextPartition == pass.partitions()) {
      startPass();
    }
    List<Integer> partitions = new ArrayList<>();
    for (;
        nextPartition < pass.partitions() && partitions.size() < PARTITIONS_PER_FETCH;
        nextPartition++) {
      if (unfinished.contains(pass.servers().get(nextPartition / pass.count()))) {
        partitions.add(nextPartition);
      }
    }
    if (!partitions.isEmpty()) {
      fetched.addAll(jobs.collect(Objects.requireNonNull(shuffled), partitions));
    }
  }

  private void startPass() {
    long first = pass.first() + pass.count();
    long count = Math.min((GROWTH - 1) * first, MAX_PARTITIONS / unfinished.size());
    Pass started = new Pass(List.copyOf(unfinished), first, (int) Math.max(1, count));
    long bytes = pageBytes;
    shuffled =
        jobs.shuffle(
            result.mapPartitions(
                (server, batches) -> started.address(server, Tasks.chunks(batches, bytes))),
            started.partitions());
    pass = started;
    nextPartition = 0;
  }
}
