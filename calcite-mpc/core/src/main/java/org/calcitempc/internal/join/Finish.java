package org.calcitempc.internal.join;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.calcitempc.internal.aggregate.Aggregation;
import org.calcitempc.internal.aggregate.MergedGroups;
import org.calcitempc.internal.join.encode.Value;
import org.calcitempc.internal.join.probe.KeyIndexes;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.search.Goal;
import org.calcitempc.internal.join.search.JoinOrder;
import org.calcitempc.internal.join.search.Morsel;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Top;
import org.jspecify.annotations.Nullable;

/** The last step of a join: its output over some cells, by the method that suits their shape. */
final class Finish {
  /** A join that makes no more partial results than so many times its input is simply listed. */
  private static final int GROWTH = 6;

  private final Catalog catalog;
  private final Demand demand;
  private final List<Value> values;
  private final @Nullable GroupOutput grouping;
  private final @Nullable Top top;

  /**
   * Creates the last step.
   *
   * @param values the columns of the output's rows, or the keys of its groups
   */
  Finish(
      Catalog catalog,
      Demand demand,
      List<Value> values,
      @Nullable GroupOutput grouping,
      @Nullable Top top) {
    this.catalog = catalog;
    this.demand = demand;
    this.values = values;
    this.grouping = grouping;
    this.top = top;
  }

  BatchStream run(List<Cell> cells) {
    KeyIndexes indexes = new KeyIndexes(catalog, catalog.execution());
    return grouping == null ? rows(cells, indexes) : groups(cells, grouping, indexes);
  }

  /**
   * Returns the output of a search of tries that are built elsewhere.
   *
   * @param shape a cell of required relations that need have no rows
   */
  BatchStream search(
      Cell shape,
      BiFunction<Goal, BitSet, JoinOrder> orders,
      Function<JoinOrder, Morsel.Indexed> tries) {
    Pipeline pipeline =
        new SearchPlanner(shape, demand, catalog)
            .plan(grouping == null ? new BitSet() : grouping.clusters(catalog), orders);
    KeyIndexes none = new KeyIndexes(catalog, catalog.execution());
    Workload workload =
        new Workload(
            catalog,
            tries.apply(((Pipeline.Searched) pipeline.driver()).order()),
            pipeline.stages().stream().map(stage -> stage.prepare(shape, none)).toList());
    return grouping == null ? rows(workload) : grouping.stream(workload);
  }

  /** Says how a cell would be joined. */
  List<String> describe(Cell cell, IntFunction<String> nameOfAtom) {
    if (cell.isEmpty()) {
      return List.of();
    }
    KeyIndexes indexes = new KeyIndexes(catalog, catalog.execution());
    Elimination elimination = eliminate(cell, indexes);
    if (elimination != null) {
      return List.of(
          "aggregate by passes over per-key totals ("
              + elimination.passes()
              + "), without listing the join");
    }
    if (rank(cell, indexes) != null) {
      return List.of("enumerate the best rows in order, without listing the join");
    }
    return pipeline(cell, true, indexes).describe(cell, nameOfAtom);
  }

  private BatchStream rows(List<Cell> cells, KeyIndexes indexes) {
    List<Cell> listed = new ArrayList<>();
    List<Batch> found = new ArrayList<>();
    for (List<Cell> alike : Cell.byShape(cells)) {
      RankedJoin ranked = rank(alike.get(0), indexes);
      for (Cell cell : alike) {
        List<Batch> first = ranked == null ? null : ranked.run(cell, values, demand, catalog);
        if (first == null) {
          listed.add(cell);
        } else {
          found.addAll(first);
        }
      }
    }
    Workload workload =
        new Workload(catalog, listed, indexes, cell -> pipeline(cell, false, indexes));
    BatchStream rest = rows(workload);
    return found.isEmpty() ? rest : Batches.concat(BatchStream.of(found), rest);
  }

  private BatchStream rows(Workload workload) {
    return new ProducedStream(
        workload,
        values.size(),
        worker -> new RowProducer(worker, values, top == null ? Long.MAX_VALUE : top.rows()));
  }

  private BatchStream groups(List<Cell> cells, GroupOutput groups, KeyIndexes indexes) {
    List<Cell> listed = new ArrayList<>();
    List<Function<Catalog, BatchStream>> parts = new ArrayList<>();
    for (List<Cell> alike : Cell.byShape(cells)) {
      Elimination elimination = eliminate(alike.get(0), indexes);
      if (elimination == null) {
        listed.addAll(alike);
      } else {
        alike.forEach(cell -> parts.add(local -> elimination.run(cell, demand.listed(), local)));
      }
    }
    if (parts.isEmpty() || !listed.isEmpty()) {
      boolean alone = listed.size() == 1;
      parts.add(
          local ->
              groups.stream(
                  new Workload(local, listed, indexes, cell -> pipeline(cell, alone, indexes))));
    }
    return parts.size() == 1 ? parts.get(0).apply(catalog) : merge(parts, groups);
  }

  private BatchStream merge(List<Function<Catalog, BatchStream>> parts, GroupOutput groups) {
    Execution execution = catalog.execution();
    List<Aggregation.Call> calls = groups.calls();
    MergedGroups merged =
        new MergedGroups(
            values.size(),
            IntStream.of(groups.outputs()).mapToObj(calls::get).toList(),
            execution.memory());
    Parallel.forEach(
        execution,
        parts.size(),
        i -> {
          try (MemoryBudget memory = execution.memory().child();
              BatchStream part = parts.get(i).apply(catalog.with(execution.withMemory(memory)))) {
            for (Batch batch = part.next(); batch != null; batch = part.next()) {
              merged.add(batch);
            }
          }
        });
    return merged;
  }

  /** Only a cell that is alone has whole clusters. */
  private Pipeline pipeline(Cell cell, boolean alone, KeyIndexes indexes) {
    return alone && grouping != null
        ? Pipeline.of(cell, demand, grouping.clusters(catalog), indexes)
            .clustered(cell, grouping.freeClusters(catalog))
        : Pipeline.of(cell, demand, new BitSet(), indexes);
  }

  private @Nullable Elimination eliminate(Cell cell, KeyIndexes indexes) {
    if (grouping == null
        || (!Elimination.defeatsSearch(cell, demand)
            && Pipeline.prefersTries(cell.required(), demand, catalog))
        || !grows(cell, indexes)) {
      return null;
    }
    return Elimination.of(grouping, cell, demand, catalog);
  }

  private @Nullable RankedJoin rank(Cell cell, KeyIndexes indexes) {
    return top == null || !grows(cell, indexes)
        ? null
        : RankedJoin.of(top, values, cell, Pipeline.order(cell, demand, indexes).work(), catalog);
  }

  private boolean grows(Cell cell, KeyIndexes indexes) {
    long input = cell.fragments().stream().mapToLong(f -> f.relation().size()).sum();
    return cell.fragments().size() > 1
        && !cell.required().fragments().isEmpty()
        && Pipeline.order(cell, demand, indexes).workWithOptionals() > (double) GROWTH * input;
  }
}
