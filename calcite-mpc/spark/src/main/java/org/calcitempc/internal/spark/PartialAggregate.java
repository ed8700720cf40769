package org.calcitempc.internal.spark;

import com.google.common.collect.Iterators;
import com.google.common.primitives.ImmutableLongArray;
import java.util.List;
import org.apache.spark.util.CollectionAccumulator;
import org.calcitempc.Strategy;
import org.calcitempc.internal.dataflow.CellJoin;
import org.calcitempc.internal.dataflow.Dataflow;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.join.reduce.AtomScan;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.strategy.OneServer;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.spill.Inbox;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchCodec;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Source;

/**
 * An aggregate of one table. Any part of the rows is a cell of it, so each task aggregates the rows
 * that it reads, and there is no need of statistics or of a round.
 */
final class PartialAggregate {
  private final Flow<Batch> groups;

  /** Entries of {partition, tuples, bytes} so far. A task that runs again repeats its entries. */
  private final CollectionAccumulator<long[]> read;

  /** Whoever names a strategy or a number of servers wants to see them at work. */
  static boolean suits(JoinQuery query, JoinOptions options) {
    return options.strategy() == Strategy.AUTO
        && options.servers().isEmpty()
        && query.output() instanceof Output.Groups
        && query.atoms().size() == 1
        && !(query.atoms().get(0).multiplicity() instanceof Atom.Multiplicity.Set);
  }

  PartialAggregate(
      JoinQuery query, List<Source> sources, JoinOptions options, Jobs jobs, Room room) {
    Plan plan = OneServer.decide(query, new long[] {1}, options).plan();
    Dataflow flow = new Dataflow(query, sources.stream().map(Source::kinds).toList(), plan);
    CellJoin join = flow.join(plan.rounds().get(0).get(0));
    RowLayout layout = flow.layout(0);
    AtomScan scan = AtomScan.of(query, 0);
    // Tasks must capture this, and not the field.
    CollectionAccumulator<long[]> counts = jobs.context().sc().collectionAccumulator();
    read = counts;
    groups =
        SourceFlows.distribute(sources.get(scan.source()), jobs)
            .mapPartitions(
                (partition, batches) -> {
                  long[] total = {partition, 0, 0};
                  return Tasks.flatMap(
                      Tasks.chunks(Iterators.transform(batches, scan::apply), room.chunkBytes()),
                      chunk -> {
                        total[1] += chunk.size();
                        total[2] += chunk.bytes();
                        counts.add(total.clone());
                        Inbox inbox = room.inbox();
                        inbox.add(0, 0, 0, BatchCodec.encode(chunk));
                        BatchStream found = inbox.join(join, List.of(layout), List.of(0L));
                        return Tasks.iterate(found, Tasks.cancellation(), inbox::close);
                      });
                });
  }

  /** Returns the groups of each chunk of rows. */
  Flow<Batch> groups() {
    return groups;
  }

  /** Returns what each task has read, which is complete once a job has run them all. */
  RoundLoad load() {
    long[] tuples = new long[groups.partitions()];
    long[] bytes = new long[tuples.length];
    for (long[] entry : read.value()) {
      int partition = (int) entry[0];
      tuples[partition] = Math.max(tuples[partition], entry[1]);
      bytes[partition] = Math.max(bytes[partition], entry[2]);
    }
    return new RoundLoad(ImmutableLongArray.copyOf(tuples), ImmutableLongArray.copyOf(bytes));
  }
}
