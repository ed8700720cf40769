package org.calcitempc.internal.spill;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import org.calcitempc.Strategy;
import org.calcitempc.internal.dataflow.CellJoin;
import org.calcitempc.internal.dataflow.Partials;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.join.NestedLoops;
import org.calcitempc.internal.join.RandomJoin;
import org.calcitempc.internal.join.reduce.AtomScan;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.SpillFile;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.strategy.Planner;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Queries with every feature, from disk, against nested loops. */
class RandomJoinsTest {
  private static final int SEEDS = Integer.getInteger("seeds", 50);

  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource(names = "OFF", mode = EnumSource.Mode.EXCLUDE)
  void everyStrategyAgrees(Strategy strategy) {
    for (int seed = 0; seed < SEEDS; seed++) {
      RandomJoin join = RandomJoin.general(seed);
      OptionalInt servers = seed % 5 == 0 ? OptionalInt.empty() : OptionalInt.of(1 + seed % 150);
      JoinOptions options = Fixtures.options(strategy, servers, directory);
      List<Source> sources =
          seed % 3 == 0
              ? join.sources().stream().map(Source::of).toList()
              : Fixtures.streamed(join.sources());
      long budget = seed % 2 == 0 ? Allotment.MINIMUM : 4 * Allotment.MINIMUM;
      try (DiskJoin disk =
          new DiskJoin(join.query(), sources, options, Fixtures.execution(budget, 2))) {
        Plan plan = disk.plan(Planner::decide).plan();
        BatchStream output = disk.run(plan);
        assertThat(NestedLoops.read(join.query(), output))
            .as("seed %d", seed)
            .isEqualTo(NestedLoops.run(join.query(), join.sources()));
      }
    }
  }

  /** Rows that are said to be huge make a server divide until it has only a few. */
  @Test
  void dividedServersAgree() {
    Allotment allotment = new Allotment(4 * Allotment.MINIMUM, 2, 0);
    for (int seed = 0; seed < SEEDS; seed++) {
      RandomJoin join = RandomJoin.general(seed);
      try (SpillFile file = SpillFile.create(directory, allotment.blockSize())) {
        Workspace space = new Workspace(file, allotment, Fixtures.execution(0, 2), 1);
        assertThat(NestedLoops.read(join.query(), divided(join, space)))
            .as("seed %d", seed)
            .isEqualTo(NestedLoops.run(join.query(), join.sources()));
      }
    }
  }

  private static BatchStream divided(RandomJoin join, Workspace space) {
    JoinQuery query = join.query();
    List<List<Column.Kind>> kinds = join.sources().stream().map(b -> Source.of(b).kinds()).toList();
    List<Atom> atoms = new ArrayList<>();
    List<RowLayout> layouts = new ArrayList<>();
    List<StoredRows> inputs = new ArrayList<>();
    for (Atom atom : query.atoms()) {
      atoms.add(
          new Atom(
              atom.name(),
              atoms.size(),
              atom.keys(),
              true,
              atom.multiplicity(),
              List.of(),
              atom.role(),
              atom.conditions()));
      layouts.add(new RowLayout(kinds.get(atom.source()), atom.keys(), atom.multiplicity()));
      RowWriter writer = new RowWriter(space.file(), kinds.get(atom.source()));
      List<Integer> all = IntStream.range(0, kinds.get(atom.source()).size()).boxed().toList();
      writer.write(
          new AtomScan(0, all, Set.copyOf(atom.filters()))
              .apply(join.sources().get(atom.source())));
      inputs.add(writer.finish());
    }
    JoinQuery apart =
        new JoinQuery(
            query.variables(), atoms, query.comparisons(), query.residuals(), query.output());
    CellTask joining = CellTask.joining(new CellJoin(apart, CellJoin.OUTPUT), layouts);
    Schedule joins = inflated(joining, inputs, space);
    if (query.output() instanceof Output.Rows) {
      return joins.stream();
    }
    Partials partials = Partials.of(query, kinds);
    RowWriter groups = new RowWriter(space.file(), partials.kinds());
    BatchStream stream = joins.stream();
    for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
      groups.write(batch);
    }
    return inflated(CellTask.merging(partials), List.of(groups.finish()), space).stream();
  }

  private static Schedule inflated(CellTask task, List<StoredRows> inputs, Workspace space) {
    int overhead = (int) space.allotment().serverBytes() / 16;
    CellTask huge =
        new CellTask(
            task.work(),
            0,
            Collections.nCopies(inputs.size(), overhead),
            task.cuts(),
            task.join(),
            task.layouts());
    return new Schedule(space, List.of(new StoredCell(huge, inputs)).iterator());
  }
}
