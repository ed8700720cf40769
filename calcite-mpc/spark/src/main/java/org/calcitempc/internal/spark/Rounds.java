package org.calcitempc.internal.spark;

import com.google.common.collect.Iterators;
import com.google.common.primitives.ImmutableLongArray;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.spark.util.CollectionAccumulator;
import org.calcitempc.internal.dataflow.Dataflow;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchCodec;
import scala.Tuple2;

/** A plan as a chain of shuffles. Nothing runs until a job asks for the output. */
final class Rounds {

  /** Small, because a result may be cut into pages only between chunks. */
  private static final long OUTPUT_CHUNK_BYTES = 1;

  private final JoinQuery query;
  private final Plan plan;
  private final SourceFlows inputs;
  private final Jobs jobs;
  private final Room room;
  private final List<RoundWork> rounds;
  private final List<Flow<RelationRows>> results = new ArrayList<>();

  /** Entries of {round, server, tuples, bytes}. A task that runs again repeats its entry. */
  private final CollectionAccumulator<long[]> received;

  Rounds(JoinQuery query, Dataflow flow, Plan plan, SourceFlows inputs, Jobs jobs, Room room) {
    this.query = query;
    this.plan = plan;
    this.inputs = inputs;
    this.jobs = jobs;
    this.room = room;
    rounds = plan.rounds().stream().map(steps -> RoundWork.of(steps, flow)).toList();
    received = jobs.context().sc().collectionAccumulator();
    for (int round = 0; round < rounds.size(); round++) {
      results.add(keepIfShared(round, run(round)));
    }
  }

  /** Returns the last round's rows or partial groups, in one partition per server. */
  Flow<Batch> output() {
    return results.get(results.size() - 1).map(RelationRows::rows);
  }

  private Flow<RelationRows> run(int index) {
    // Tasks must capture these, and not this object.
    RoundWork round = rounds.get(index);
    CollectionAccumulator<long[]> loads = received;
    Room own = room;
    long chunk = index == rounds.size() - 1 ? OUTPUT_CHUNK_BYTES : room.chunkBytes();
    Flow<Tuple2<Integer, byte[]>> addressed =
        jobs.union(senders(index))
            .mapPartitions(
                (partition, parts) -> Tasks.flatMap(parts, new Sender(round, partition)::send));
    return jobs.shuffle(addressed, plan.servers())
        .mapPartitions(
            (number, arrivals) ->
                Tasks.lazily(
                    () -> {
                      Receiver server = new Receiver(round, number, arrivals, own);
                      loads.add(new long[] {index, number, server.tuples(), server.bytes()});
                      return server.results(chunk);
                    }));
  }

  /** Returns whatever holds the relations that a round routes: sources, and earlier rounds. */
  private List<Flow<RelationRows>> senders(int index) {
    Map<Integer, Set<Integer>> atomsBySource = new TreeMap<>();
    for (int relation : rounds.get(index).layouts().keySet()) {
      if (relation < query.atoms().size()) {
        atomsBySource
            .computeIfAbsent(query.atoms().get(relation).source(), source -> new TreeSet<>())
            .add(relation);
      }
    }
    List<Flow<RelationRows>> senders = new ArrayList<>();
    atomsBySource.forEach(
        (source, atoms) -> senders.add(inputs.scan(source, atoms, room.chunkBytes())));
    IntStream.range(0, index)
        .filter(earlier -> feeds(earlier, index))
        .forEach(earlier -> senders.add(results.get(earlier)));
    return senders;
  }

  private boolean feeds(int earlier, int later) {
    return rounds.get(earlier).joins().stream()
        .anyMatch(join -> rounds.get(later).layouts().containsKey(join.target()));
  }

  private Flow<RelationRows> keepIfShared(int round, Flow<RelationRows> parts) {
    if (IntStream.range(round + 1, rounds.size()).filter(later -> feeds(round, later)).count()
        < 2) {
      return parts;
    }
    // A shuffle's files are read as often as needed, and it holds no chunk while it writes them.
    Flow<Tuple2<Integer, byte[]>> addressed =
        parts.mapPartitions(
            (server, own) ->
                Iterators.transform(
                    own,
                    part ->
                        new Tuple2<>(
                            server,
                            new Parcel(part.relation(), server, 0, BatchCodec.encode(part.rows()))
                                .pack())));
    return jobs.shuffle(addressed, plan.servers())
        .map(Parcel::unpack)
        .map(parcel -> new RelationRows((int) parcel.box(), BatchCodec.decode(parcel.page())));
  }

  /** Returns what the servers have received, which is complete once a job has run them all. */
  List<RoundLoad> loads() {
    long[][] tuples = new long[rounds.size()][plan.servers()];
    long[][] bytes = new long[rounds.size()][plan.servers()];
    for (long[] entry : received.value()) {
      tuples[(int) entry[0]][(int) entry[1]] = entry[2];
      bytes[(int) entry[0]][(int) entry[1]] = entry[3];
    }
    return IntStream.range(0, rounds.size())
        .mapToObj(
            round ->
                new RoundLoad(
                    ImmutableLongArray.copyOf(tuples[round]),
                    ImmutableLongArray.copyOf(bytes[round])))
        .toList();
  }
}
