package org.calcitempc.internal.spark;

import com.google.common.collect.Iterators;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.dataflow.SampledStatistics;
import org.calcitempc.internal.dataflow.Summary;
import org.calcitempc.internal.join.reduce.AtomScan;
import org.calcitempc.internal.plan.routing.KeyClasses;
import org.calcitempc.internal.plan.statistics.ClassCounts;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Serialization;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchCodec;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Source;

/** The sources of a join on the executors, and their statistics, which the executors gather. */
final class SourceFlows {
  /** Room for the sample of one atom's keys. */
  private static final long SAMPLE_BYTES = 4 << 20;

  private static final long BLOCK_BYTES = 4 << 20;
  private static final int SPLITS_PER_SLOT = 2;

  /** A source that has fewer splits to offer for each slot is not worth a second task there. */
  private static final int FINEST_SPLITS_PER_SLOT = 8;

  private final Jobs jobs;
  private final List<Flow<Batch>> sources = new ArrayList<>();
  private final List<AtomScan> scans = new ArrayList<>();
  private final List<RowLayout> layouts = new ArrayList<>();
  private final List<SampledStatistics> statistics = new ArrayList<>();
  private long rows;
  private long bytes;

  SourceFlows(JoinQuery query, List<Source> inputs, long seed, Jobs jobs) {
    this.jobs = jobs;
    inputs.forEach(source -> sources.add(distribute(source, jobs)));
    for (Atom atom : query.atoms()) {
      AtomScan scan = AtomScan.of(query, scans.size());
      scans.add(scan);
      layouts.add(RowLayout.of(scan, atom, inputs.get(atom.source()).kinds()));
    }
    Map<AtomScan, Summary> summaries = new HashMap<>();
    for (int source = 0; source < sources.size(); source++) {
      summaries.putAll(summarize(source, seed));
    }
    for (int atom = 0; atom < scans.size(); atom++) {
      int index = atom;
      Summary summary = Objects.requireNonNull(summaries.get(scans.get(atom)));
      statistics.add(
          new SampledStatistics(layouts.get(atom), summary, classes -> count(index, classes)));
      rows += summary.rows();
      bytes += summary.bytes();
    }
  }

  static Flow<Batch> distribute(Source source, Jobs jobs) {
    int slots = jobs.slots();
    int finest = source.splits(FINEST_SPLITS_PER_SLOT * slots).size();
    if (finest == 0) {
      return streamOut(source, jobs);
    }
    int wanted = finest < FINEST_SPLITS_PER_SLOT * slots ? slots : SPLITS_PER_SLOT * slots;
    List<byte[]> splits = source.splits(wanted).stream().map(Serialization::encode).toList();
    return jobs.deal(splits, splits.size())
        .flatMap(split -> Tasks.iterate(Serialization.decode(split, Source.Split.class).open()));
  }

  /**
   * Hands a source that only the driver can read to Spark's block store, which moves blocks to disk
   * as memory runs short, and serves them again if an executor is lost.
   */
  private static Flow<Batch> streamOut(Source source, Jobs jobs) {
    List<Broadcast<byte[]>> blocks = new ArrayList<>();
    try (BatchStream stream = source.open()) {
      Iterator<Batch> batches = untilEnd(stream, jobs);
      Iterator<Batch> slices =
          Tasks.flatMap(batches, batch -> untilEnd(Batches.slices(batch, BLOCK_BYTES), jobs));
      for (Iterator<Batch> chunks = Tasks.chunks(slices, BLOCK_BYTES); chunks.hasNext(); ) {
        Broadcast<byte[]> block = jobs.context().broadcast(BatchCodec.encode(chunks.next()));
        jobs.onClose(block::destroy);
        blocks.add(block);
      }
    }
    int partitions = Math.max(1, Math.min(blocks.size(), SPLITS_PER_SLOT * jobs.slots()));
    return jobs.deal(IntStream.range(0, blocks.size()).boxed().toList(), partitions)
        .map(index -> BatchCodec.decode(blocks.get(index).value()));
  }

  private static Iterator<Batch> untilEnd(BatchStream stream, Jobs jobs) {
    return Tasks.iterate(stream, jobs::check, stream::close);
  }

  /** Reads a source once, for all its atoms. Those with equal scans share a summary. */
  private Map<AtomScan, Summary> summarize(int source, long seed) {
    Map<AtomScan, List<RowLayout>> users = new LinkedHashMap<>();
    for (int atom = 0; atom < scans.size(); atom++) {
      if (scans.get(atom).source() == source) {
        users.computeIfAbsent(scans.get(atom), scan -> new ArrayList<>()).add(layouts.get(atom));
      }
    }
    List<AtomScan> distinct = List.copyOf(users.keySet());
    List<List<RowLayout>> shared = List.copyOf(users.values());
    Flow<Batch> batches = sources.get(source);
    // All parts reach the driver together, so that they merge in a fixed order.
    long room = Math.min(SAMPLE_BYTES, 2 * SAMPLE_BYTES / batches.partitions());
    Flow<byte[]> parts =
        batches.mapPartitions(
            (partition, rows) -> {
              List<Summary> own =
                  shared.stream().map(of -> new Summary(of, room, seed + 1 + partition)).toList();
              rows.forEachRemaining(
                  batch -> {
                    for (int i = 0; i < own.size(); i++) {
                      own.get(i).add(distinct.get(i).apply(batch));
                    }
                  });
              return own.stream().map(Serialization::encode).iterator();
            });
    Map<AtomScan, Summary> merged = new HashMap<>();
    int next = 0;
    for (byte[] part : jobs.collect(parts)) {
      int index = next++ % distinct.size();
      merged
          .computeIfAbsent(
              distinct.get(index), scan -> new Summary(shared.get(index), SAMPLE_BYTES, seed))
          .merge(Serialization.decode(part, Summary.class));
    }
    return merged;
  }

  private ClassCounts count(int atom, List<KeyClasses> classes) {
    AtomScan scan = scans.get(atom);
    RowLayout layout = layouts.get(atom);
    List<KeyClasses> wanted = List.copyOf(classes);
    Flow<byte[]> parts =
        sources
            .get(scan.source())
            .mapPartitions(
                (partition, batches) -> {
                  ClassCounts sum = ClassCounts.NONE;
                  while (batches.hasNext()) {
                    sum = sum.plus(ClassCounts.of(layout.keys(scan.apply(batches.next())), wanted));
                  }
                  return List.of(Serialization.encode(sum)).iterator();
                });
    return jobs.collect(parts).stream()
        .map(part -> Serialization.decode(part, ClassCounts.class))
        .reduce(ClassCounts.NONE, ClassCounts::plus);
  }

  /** Returns the rows of some atoms of one source, which is read once for all of them. */
  Flow<RelationRows> scan(int source, Set<Integer> atoms, long chunkBytes) {
    Map<Integer, AtomScan> wanted = new TreeMap<>();
    atoms.forEach(atom -> wanted.put(atom, scans.get(atom)));
    return sources
        .get(source)
        .mapPartitions((partition, batches) -> Tasks.chunks(batches, chunkBytes))
        .flatMap(
            chunk ->
                Iterators.transform(
                    wanted.entrySet().iterator(),
                    atom -> new RelationRows(atom.getKey(), atom.getValue().apply(chunk))));
  }

  List<SampledStatistics> statistics() {
    return statistics;
  }

  /** Returns the rows of all atoms together. */
  long rows() {
    return rows;
  }

  /** Returns the average heap that a tuple takes. */
  double tupleBytes() {
    return (double) bytes / Math.max(1, rows);
  }
}
