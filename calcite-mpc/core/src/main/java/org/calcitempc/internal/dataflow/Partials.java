package org.calcitempc.internal.dataflow;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.calcitempc.internal.aggregate.Counts;
import org.calcitempc.internal.join.LocalJoin;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.query.Term;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;

/**
 * The groups that cells find, each of a part of the join. They have the columns of the query's
 * output before and after a merge, so they can be merged in any number of stages.
 *
 * @param kinds the likely ones of the keys, and then of the aggregates
 */
public record Partials(List<Column.Kind> kinds, List<Output.Function> functions)
    implements Serializable {

  public Partials {
    kinds = List.copyOf(kinds);
    functions = List.copyOf(functions);
  }

  /** Takes a query whose output is groups, and the kinds of each source's columns. */
  public static Partials of(JoinQuery query, List<List<Column.Kind>> sourceKinds) {
    Output.Groups groups = (Output.Groups) query.output();
    Function<Term, Column.Kind> kindOf =
        term ->
            term instanceof ColumnRef ref
                ? sourceKinds.get(query.atoms().get(ref.atom()).source()).get(ref.column())
                : ((Term.Computed) term).kind();
    List<Column.Kind> kinds = new ArrayList<>(groups.keys().stream().map(kindOf).toList());
    for (Output.Aggregate aggregate : groups.aggregates()) {
      Term argument = aggregate.argument();
      Column.Kind kind = argument == null ? Column.Kind.LONG : kindOf.apply(argument);
      kinds.add(
          switch (aggregate.function()) {
            case COUNT -> Column.Kind.LONG;
            case SUM -> kind == Column.Kind.INT ? Column.Kind.LONG : kind;
            case MIN, MAX -> kind;
          });
    }
    return new Partials(
        kinds, groups.aggregates().stream().map(Output.Aggregate::function).toList());
  }

  /** Returns the columns by which to partition groups; see {@link RoutingKeys#parts}. */
  public List<Integer> keys() {
    return IntStream.range(0, kinds.size() - functions.size()).boxed().toList();
  }

  /** Returns one row for each group; without keys exactly one, even if the batch has none. */
  public BatchStream merge(Batch groups, Execution execution) {
    return merge(query -> LocalJoin.run(query, List.of(groups), execution));
  }

  /** As {@link #merge(Batch, Execution)}, for a batch that is small beside the budget. */
  public Batch combine(Batch groups) {
    List<Batch> merged = new ArrayList<>();
    try (BatchStream stream = merge(groups, Execution.inline())) {
      Batches.forEach(stream, merged::add);
    }
    return Batch.concat(kinds, merged);
  }

  /** Takes a way to run a query whose one source is the groups. */
  public BatchStream merge(Function<JoinQuery, BatchStream> runner) {
    List<ColumnRef> keys = keys().stream().map(column -> new ColumnRef(0, column)).toList();
    List<Output.Aggregate> aggregates = new ArrayList<>();
    for (Output.Function function : functions) {
      aggregates.add(
          new Output.Aggregate(
              function == Output.Function.COUNT ? Output.Function.SUM : function,
              new ColumnRef(0, keys.size() + aggregates.size())));
    }
    Atom atom = new Atom("groups", 0, List.of(), true, Atom.Multiplicity.BAG);
    JoinQuery query =
        new JoinQuery(
            List.of(), List.of(atom), List.of(), List.of(), new Output.Groups(keys, aggregates));
    return Batches.map(runner.apply(query), this::restoreCounts);
  }

  private Batch restoreCounts(Batch batch) {
    List<Column> columns = new ArrayList<>(batch.columns());
    int first = kinds.size() - functions.size();
    for (int i = 0; i < functions.size(); i++) {
      if (functions.get(i) == Output.Function.COUNT) {
        columns.set(first + i, Counts.ofSums(batch.column(first + i)));
      }
    }
    return new Batch(columns, batch.size());
  }
}
