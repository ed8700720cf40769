package org.calcitempc.internal.spill;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.calcitempc.Strategy;
import org.calcitempc.internal.join.LocalJoin;
import org.calcitempc.internal.join.NestedLoops;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.query.Variable;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.Source;

/** What the tests of joins on disk share. */
final class Fixtures {
  static final Output COUNT = new Output.Groups(List.of(), List.of(Output.Aggregate.COUNT_ALL));

  /** The triangles of one table of edges. */
  static final JoinQuery TRIANGLES = query(COUNT, atom(0, 0, 1), atom(0, 1, 2), atom(0, 0, 2));

  private Fixtures() {}

  /** Returns a bag whose first columns are the given variables. */
  static Atom atom(int source, int... variables) {
    List<Atom.Key> keys =
        IntStream.range(0, variables.length).mapToObj(c -> new Atom.Key(c, variables[c])).toList();
    return new Atom("R" + source, source, keys, true, Atom.Multiplicity.BAG);
  }

  static JoinQuery query(Output output, Atom... atoms) {
    List<Variable> variables =
        List.of(atoms).stream()
            .flatMapToInt(atom -> IntStream.of(atom.variables()))
            .distinct()
            .sorted()
            .mapToObj(x -> new Variable("x" + x, false))
            .toList();
    return new JoinQuery(variables, List.of(atoms), List.of(), List.of(), output);
  }

  static Column column(Column.Kind kind, int size, IntFunction<Object> value) {
    ColumnBuilder builder = new ColumnBuilder(kind, size);
    IntStream.range(0, size).forEach(row -> builder.add(value.apply(row)));
    return builder.build();
  }

  static Column ints(int size, IntFunction<Object> value) {
    return column(Column.Kind.INT, size, value);
  }

  static JoinOptions options(Strategy strategy, OptionalInt servers, Path directory) {
    return new JoinOptions(
        strategy, servers, OptionalLong.empty(), 0, directory, "threads", null, null);
  }

  static JoinOptions options(Path directory) {
    return options(Strategy.AUTO, OptionalInt.empty(), directory);
  }

  static Execution execution(long budget, int threads) {
    return new Execution(
        ForkJoinPool.commonPool(), threads, MemoryBudget.of(budget), Cancellation.NEVER);
  }

  /** Returns sources that deliver small batches, and can be opened only once. */
  static List<Source> streamed(List<Batch> tables) {
    List<Source> sources = new ArrayList<>();
    for (Batch table : tables) {
      AtomicBoolean opened = new AtomicBoolean();
      sources.add(
          new Source() {
            @Override
            public List<Column.Kind> kinds() {
              return Source.of(table).kinds();
            }

            @Override
            public BatchStream open() {
              if (opened.getAndSet(true)) {
                throw new AssertionError("opened twice");
              }
              return Batches.slices(table, Math.min(8 << 10, table.bytes() / 3));
            }
          });
    }
    return sources;
  }

  /** Returns the rows that the join gives with all the memory it wants. */
  static List<String> inMemory(JoinQuery query, List<Batch> tables) {
    return NestedLoops.read(query, LocalJoin.run(query, tables, Execution.inline()));
  }
}
