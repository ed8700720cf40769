package org.calcitempc.internal.join;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.calcitempc.internal.join.encode.Check;
import org.calcitempc.internal.join.encode.Codes;
import org.calcitempc.internal.join.encode.Domain;
import org.calcitempc.internal.join.encode.Encoding;
import org.calcitempc.internal.join.encode.Sieve;
import org.calcitempc.internal.join.encode.Value;
import org.calcitempc.internal.join.probe.KeyIndexes;
import org.calcitempc.internal.join.reduce.Reducer;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.relation.Relation;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.Comparison;
import org.calcitempc.internal.query.Inequalities;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.query.Term;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.LongColumn;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/**
 * A join whose inputs are in memory as dense codes, ready to be divided into cells and joined. What
 * it reserves stays reserved until the caller closes the execution's budget.
 */
public final class EncodedJoin {
  private final JoinQuery query;
  private final List<Batch> sources;

  private final Encoding encoding;

  /** The columns of the output's rows, or the keys of its groups. */
  private final List<Value> values;

  private final List<Output.Aggregate> measured;
  private final Demand demand;
  private final Catalog catalog;
  private final List<Relation> atoms;

  private EncodedJoin(
      JoinQuery query, List<Batch> sources, Encoding encoding, Execution execution) {
    this.query = query;
    this.sources = sources;
    this.encoding = encoding;
    boolean counting = true;
    if (query.output() instanceof Output.Groups groups) {
      values = groups.keys().stream().map(encoding::groupKey).toList();
      measured =
          groups.aggregates().stream()
              .map(this::simplify)
              .filter(a -> a.argument() != null)
              .distinct()
              .toList();
      counting =
          groups.aggregates().stream()
              .anyMatch(
                  a ->
                      a.function() == Output.Function.COUNT || a.function() == Output.Function.SUM);
    } else {
      values = query.output().terms().stream().map(encoding::value).toList();
      measured = List.of();
    }
    BitSet listed = new BitSet();
    values.forEach(value -> listed.or(value.variables()));
    Map<Term, Value> arguments = new HashMap<>();
    List<Demand.Aggregate> measures = new ArrayList<>();
    for (Output.Aggregate call : measured) {
      Value argument = arguments.computeIfAbsent(requireNonNull(call.argument()), encoding::value);
      measures.add(new Demand.Aggregate(call.function(), argument));
    }
    demand = new Demand(listed, measures, counting, checks(), false);
    List<List<Check>> conditions =
        query.atoms().stream()
            .map(a -> a.conditions().stream().map(encoding::check).toList())
            .toList();
    catalog = new Catalog(query.variables().size(), encoding, execution);
    List<Comparison> implied = Inequalities.closure(query.comparisons());
    Map<List<Object>, Sieve> sieves = new HashMap<>();
    atoms =
        IntStream.range(0, query.atoms().size())
            .mapToObj(atom -> encode(atom, conditions.get(atom), implied, sieves))
            .toList();
  }

  /**
   * Filters and encodes the sources.
   *
   * @param alone whether one server holds them all, so that semijoins cost no communication
   */
  public static EncodedJoin of(
      JoinQuery query, List<Batch> sources, boolean alone, Execution execution) {
    List<Selection> rows = Reducer.reduce(query, sources, alone, execution);
    return new EncodedJoin(query, sources, Encoding.of(query, sources, rows, execution), execution);
  }

  /** Takes sources without rows, for a join whose codes in some domains are indexed elsewhere. */
  static EncodedJoin over(
      JoinQuery query, List<Batch> sources, List<Domain> domains, Execution execution) {
    return new EncodedJoin(
        query, sources, Encoding.over(query, sources, domains, execution), execution);
  }

  Catalog catalog() {
    return catalog;
  }

  /** Returns the cell of all atoms. */
  Cell whole() {
    return new Cell(atoms.stream().map(Fragment::of).toList());
  }

  /** Returns the measure of a relation's rows. */
  public PlainSize plainSize(Relation relation) {
    return new PlainSize(
        relation,
        encoding.columns(relation.atom(), relation.allVariables()),
        query.atoms().size() > 1);
  }

  /** Returns each atom's rows, less those that are already known to join nothing. */
  public List<Relation> atoms() {
    return atoms;
  }

  public int domainSize(int variable) {
    return catalog.domainSize(variable);
  }

  public @Nullable Object decode(int variable, int code) {
    return encoding.domain(variable).values(new int[] {code}, Column.Kind.LONG).get(0);
  }

  /**
   * Returns the union of the joins of cells that have the same variables. If an optional atom takes
   * part, the result may only be matched with further dependent atoms, as its row numbers may be
   * -1.
   */
  public Relation materialize(List<Cell> cells) {
    BitSet variables = new BitSet();
    cells.get(0).fragments().stream()
        .filter(f -> f.relation().binds())
        .forEach(fragment -> fragment.variables().forEach(variables::set));
    Demand listing = demand.listing(variables);
    try (MemoryBudget scratch = catalog.execution().memory().child()) {
      KeyIndexes indexes = new KeyIndexes(catalog, catalog.execution().withMemory(scratch));
      try (Workload workload =
          new Workload(
              catalog, cells, indexes, cell -> Pipeline.of(cell, listing, new BitSet(), indexes))) {
        return Materializer.run(workload, variables.stream().toArray());
      }
    }
  }

  /**
   * Returns the query's output over cells that together hold each result of the required atoms
   * exactly once, each with every row of the other atoms that can match its results.
   */
  public BatchStream finish(List<Cell> cells) {
    return finish().run(cells);
  }

  /** Says, a step a line, how one server would join the atoms. */
  public List<String> describe() {
    return finish().describe(whole(), atom -> query.atoms().get(atom).name());
  }

  Finish finish() {
    if (!(query.output() instanceof Output.Groups groups)) {
      return new Finish(catalog, demand, values, null, ((Output.Rows) query.output()).top());
    }
    int[] outputs =
        groups.aggregates().stream()
            .map(this::simplify)
            .mapToInt(call -> call.argument() == null ? measured.size() : measured.indexOf(call))
            .toArray();
    return new Finish(
        catalog, demand, values, new GroupOutput(values, demand.measures(), outputs, true), null);
  }

  /** Counting a column that is never NULL is counting rows, which reads nothing. */
  private Output.Aggregate simplify(Output.Aggregate call) {
    if (call.function() == Output.Function.COUNT && call.argument() instanceof ColumnRef ref) {
      Atom atom = query.atoms().get(ref.atom());
      if (atom.isRequired() && !sources.get(atom.source()).column(ref.column()).hasNulls()) {
        return Output.Aggregate.COUNT_ALL;
      }
    }
    return call;
  }

  private List<Check> checks() {
    List<Check> checks = new ArrayList<>();
    for (Comparison comparison : query.comparisons()) {
      if (query.atoms().stream().noneMatch(atom -> covers(atom, comparison))) {
        checks.add(new Check.Compares(comparison, encoding.domain(comparison.left()).nullCode()));
      }
    }
    query.residuals().forEach(residual -> checks.add(encoding.check(residual)));
    return checks;
  }

  private Relation encode(
      int index,
      List<Check> conditions,
      List<Comparison> implied,
      Map<List<Object>, Sieve> sieves) {
    Atom atom = query.atoms().get(index);
    MemoryBudget memory = catalog.execution().memory();
    Map<Integer, Codes> columns = new HashMap<>(encoding.carried(index));
    Set<Sieve.Condition> tests = new HashSet<>();
    for (Atom.Key key : atom.keys()) {
      Codes codes = encoding.codes(index, key);
      Codes earlier = columns.putIfAbsent(key.variable(), codes);
      if (earlier != null) {
        tests.add(new Sieve.Equal(earlier.all(memory), codes.all(memory)));
      }
    }
    for (Comparison comparison : atom.isRequired() ? implied : List.<Comparison>of()) {
      Codes left = columns.get(comparison.left());
      Codes right = columns.get(comparison.right());
      if (left != null && right != null) {
        tests.add(new Sieve.Unequal(left.all(memory), comparison.operator(), right.all(memory)));
      }
    }
    int size = encoding.rows(index).size();
    Sieve sieve =
        sieves.computeIfAbsent(
            List.of(size, tests), k -> new Sieve(size, tests, catalog.execution()));
    columns.replaceAll((variable, codes) -> sieve.of(codes));
    long[] weights = weights(index);
    Relation relation =
        new Relation(
            catalog,
            new Relation.Origin(index, atom.role(), conditions),
            columns,
            weights == null ? null : sieve.of(weights),
            sieve.size());
    boolean counted = atom.isRequired() || atom.role() == Atom.Role.OPTIONAL;
    return counted && atom.multiplicity() instanceof Atom.Multiplicity.Set
        ? relation.distinct()
        : relation;
  }

  private long @Nullable [] weights(int index) {
    Atom atom = query.atoms().get(index);
    if (!(atom.multiplicity() instanceof Atom.Multiplicity.Weighted weighted)) {
      return null;
    }
    Column whole = sources.get(atom.source()).column(weighted.column());
    Column column = whole.select(encoding.rows(index));
    if (column != whole || !(column instanceof LongColumn)) {
      catalog.execution().memory().reserve(8L * column.size());
    }
    return column instanceof LongColumn longs
        ? longs.values()
        : IntStream.range(0, column.size()).mapToLong(row -> Column.integer(column, row)).toArray();
  }

  private static boolean covers(Atom atom, Comparison comparison) {
    return atom.isRequired()
        && Arrays.binarySearch(atom.variables(), comparison.left()) >= 0
        && Arrays.binarySearch(atom.variables(), comparison.right()) >= 0;
  }
}
