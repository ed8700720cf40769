package org.calcitempc.internal.spill;

import com.google.common.primitives.ImmutableIntArray;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.Dataflow;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.join.IndexedJoin;
import org.calcitempc.internal.join.encode.Domain;
import org.calcitempc.internal.join.index.Degrees;
import org.calcitempc.internal.join.index.Trie;
import org.calcitempc.internal.join.order.AtomProfile;
import org.calcitempc.internal.join.search.JoinOrder;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.plan.routing.Axis;
import org.calcitempc.internal.plan.routing.Partitioner;
import org.calcitempc.internal.plan.routing.Route;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.jspecify.annotations.Nullable;

/**
 * A step whose cells are searched from {@link StoredTries}, one at a time and on all threads. A
 * trie takes a third of the memory that rows and their index do, so there are fewer cells, and no
 * row is encoded or sorted more than once.
 */
final class IndexedGrid {
  /** A search takes a little memory besides its tries, and buckets differ a little. */
  private static final double SLACK = 1.12;

  /** Keys may leave so many gaps for each row. */
  private static final int SPARSEST = 2;

  private final Step step;
  private final JoinQuery query;
  private final List<List<Column.Kind>> kinds;

  /** By the variables of the cells' query: their codes, and the side that hashes each, or -1. */
  private final KeyCodes[] codes;

  private final int[] sides;
  private final @Nullable Partitioner[] hashes;

  private IndexedGrid(Step step, JoinQuery query, List<List<Column.Kind>> kinds) {
    this.step = step;
    this.query = query;
    this.kinds = kinds;
    codes = new KeyCodes[query.variables().size()];
    sides = new int[codes.length];
    hashes = new Partitioner[codes.length];
  }

  /**
   * Returns the grid of a step over atoms, or null if they are not a cyclic join of edges between
   * dense integers.
   */
  static @Nullable IndexedGrid of(Step step, Dataflow flow, List<StoredAtom> atoms) {
    if (step.routes().stream().anyMatch(route -> route.relation() >= atoms.size())) {
      return null;
    }
    List<StoredAtom> inputs =
        step.routes().stream().map(route -> atoms.get(route.relation())).toList();
    IndexedGrid grid =
        new IndexedGrid(
            step,
            flow.join(step).query(),
            inputs.stream().map(input -> input.layout().kinds()).toList());
    return IndexedJoin.suits(grid.query, grid.kinds) && grid.encode(inputs) ? grid : null;
  }

  /** Gives each variable its codes, and returns whether all are dense. */
  private boolean encode(List<StoredAtom> inputs) {
    LongSummaryStatistics all = new LongSummaryStatistics();
    LongSummaryStatistics[] ranges = new LongSummaryStatistics[codes.length];
    Arrays.setAll(ranges, x -> new LongSummaryStatistics());
    for (Atom atom : query.atoms()) {
      StoredAtom input = inputs.get(atom.source());
      for (Atom.Key key : atom.keys()) {
        ranges[key.variable()].accept(input.summary().least(key.column()));
        ranges[key.variable()].accept(input.summary().greatest(key.column()));
        all.combine(ranges[key.variable()]);
        findHash(key, input.layout(), step.routes().get(atom.source()));
      }
    }
    long rows = inputs.stream().mapToLong(input -> input.summary().rows()).max().orElse(0);
    if (all.getMin() < Integer.MIN_VALUE || all.getMax() > Integer.MAX_VALUE) {
      return false;
    }
    for (int x = 0; x < codes.length; x++) {
      // Variables with the same codes can share tries.
      LongSummaryStatistics range = 4 * span(all) <= 5 * span(ranges[x]) ? all : ranges[x];
      if (span(range) > Math.min(SPARSEST * rows, 1 << 30)) {
        return false;
      }
      codes[x] =
          KeyCodes.of(
              range.getMin(),
              range.getMax(),
              hashes[x] == null ? 1 : step.shares().get(sides[x]).parts());
    }
    return true;
  }

  private static long span(LongSummaryStatistics range) {
    return range.getMax() - range.getMin();
  }

  /** A side that hashes a variable alone does so for every atom that has it. */
  private void findHash(Atom.Key key, RowLayout layout, Route route) {
    for (int side = 0; side < route.axes().size(); side++) {
      if (route.axes().get(side) instanceof Axis.Partition partition
          && partition.partitioner().isPlain()) {
        ImmutableIntArray variables = partition.partitioner().key().variables();
        if (variables.length() == 1
            && layout.columnOf(variables.get(0)) == key.column()
            && cutsAllHolders(side, key.variable())) {
          sides[key.variable()] = side;
          hashes[key.variable()] = partition.partitioner();
        }
      }
    }
  }

  private boolean cutsAllHolders(int side, int variable) {
    return query.atoms().stream()
        .filter(atom -> Ints.contains(atom.variables(), variable))
        .allMatch(
            atom -> step.routes().get(atom.source()).axes().get(side) instanceof Axis.Partition);
  }

  /** Returns the memory that a cell is expected to take, given the rows that each route brings. */
  double footprint(IntToDoubleFunction rows) {
    double bytes = 0;
    for (Atom atom : query.atoms()) {
      double size = rows.applyAsDouble(atom.source());
      int roots = IntStream.of(atom.variables()).map(x -> codes[x].count()).max().orElse(0);
      bytes += Integer.BYTES * (size + roots + 2 * Math.min(size, roots));
    }
    return SLACK * bytes;
  }

  /**
   * Returns the results of the cells.
   *
   * @param overflow takes each cell that proves too big, which is left undone
   */
  BatchStream run(StoredGrid grid, Workspace space, Consumer<StoredCell> overflow) {
    return new Results(grid, space, overflow);
  }

  /** The results of one cell after another. */
  private final class Results implements BatchStream {
    private final StoredGrid grid;
    private final Consumer<StoredCell> overflow;
    private final Execution execution;
    private final StoredTries tries;
    private final IndexedJoin join = new IndexedJoin(query, kinds);
    private final PrimitiveIterator.OfInt cells;
    private volatile BatchStream current = () -> null;
    private MemoryBudget held;

    Results(StoredGrid grid, Workspace space, Consumer<StoredCell> overflow) {
      this.grid = grid;
      this.overflow = overflow;
      execution = space.undivided();
      tries = new StoredTries(space, execution);
      cells = grid.order();
      held = execution.memory().child();
    }

    @Override
    public @Nullable Batch next() {
      Batch batch = current.next();
      while (batch == null && cells.hasNext()) {
        current.close();
        current = () -> null;
        held.close();
        held = execution.memory().child();
        batch = start(cells.nextInt());
      }
      if (batch == null) {
        current = () -> null;
        tries.free();
      }
      return batch;
    }

    private @Nullable Batch start(int number) {
      StoredCell cell = grid.cell(number);
      try {
        if (!cell.isEmpty()) {
          current = join.run(new CellAtoms(number, cell.inputs()), execution.withMemory(held));
          return current.next();
        }
      } catch (MemoryBudget.Exceeded e) {
        overflow.accept(cell);
      }
      return null;
    }

    @Override
    public void close() {
      current.close();
    }

    /** One cell's rows. */
    private final class CellAtoms implements IndexedJoin.Atoms {
      private final int number;
      private final List<StoredRows> inputs;

      CellAtoms(int number, List<StoredRows> inputs) {
        this.number = number;
        this.inputs = inputs;
      }

      @Override
      public List<Domain> domains() {
        return IntStream.range(0, codes.length)
            .mapToObj(
                x ->
                    codes[x].domain(hashes[x], hashes[x] == null ? 0 : step.part(number, sides[x])))
            .toList();
      }

      @Override
      public List<AtomProfile> profiles(MemoryBudget memory) {
        return Parallel.map(
            execution,
            query.atoms(),
            atom -> {
              StoredRows rows = inputs.get(atom.source());
              Map<Integer, Degrees> degrees = new HashMap<>();
              for (Atom.Key key : atom.keys()) {
                // Calling the first column sorted favours an order in which a self-join's atoms
                // share tries.
                degrees.put(
                    key.variable(),
                    tries.degrees(
                        rows, key.column(), codes[key.variable()], key.column() == 0, memory));
              }
              return new AtomProfile((int) rows.rows(), degrees);
            });
      }

      @Override
      public List<Trie> tries(JoinOrder order) {
        List<StoredTries.Key> keys = new ArrayList<>();
        for (Atom atom : query.atoms()) {
          List<Integer> variables = order.atoms().get(atom.source());
          StoredTries.Levels levels =
              new StoredTries.Levels(
                  variables.stream()
                      .map(
                          x ->
                              atom.keys().stream()
                                  .filter(key -> key.variable() == x)
                                  .findAny()
                                  .orElseThrow()
                                  .column())
                      .toList(),
                  variables.stream().map(x -> codes[x]).toList(),
                  atom.multiplicity() instanceof Atom.Multiplicity.Set);
          tries.build(grid.buckets(atom.source()), levels);
          keys.add(new StoredTries.Key(inputs.get(atom.source()), levels));
        }
        return tries.load(keys, order::intersected);
      }
    }
  }
}
