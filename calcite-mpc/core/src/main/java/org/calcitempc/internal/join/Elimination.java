package org.calcitempc.internal.join;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.calcitempc.internal.join.algebra.Decomposition;
import org.calcitempc.internal.join.algebra.PassPlan;
import org.calcitempc.internal.join.algebra.Product;
import org.calcitempc.internal.join.algebra.RankingTree;
import org.calcitempc.internal.join.encode.AtomRows;
import org.calcitempc.internal.join.encode.CodedColumn;
import org.calcitempc.internal.join.encode.Codes;
import org.calcitempc.internal.join.encode.Domain;
import org.calcitempc.internal.join.encode.Value;
import org.calcitempc.internal.join.probe.KeyIndexes;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.relation.Relation;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.LongColumn;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/**
 * A join's groups by passes over per-key totals, so that the work is about that of reading the
 * input. Totals are a relation with a count and a partial result of each {@link Product}; a
 * relation that is joined with them multiplies those, and aggregates again.
 */
final class Elimination {
  private final GroupOutput grouping;
  private final PassPlan passes;
  private final Decomposition decomposition;
  private final List<Product> products;
  private final boolean counting;

  /**
   * A fragment with what it multiplies into each product.
   *
   * @param factors by product; absent for one that it only repeats
   * @param count how often each row does so; null for a fragment of the cell, which has weights
   */
  private record Annotated(
      Fragment fragment, Map<Integer, CodedColumn> factors, @Nullable CodedColumn count) {}

  private Elimination(GroupOutput grouping, PassPlan passes, Decomposition decomposition) {
    this.grouping = grouping;
    this.passes = passes;
    this.decomposition = decomposition;
    products = decomposition.products();
    counting = products.stream().anyMatch(Product::counts);
  }

  /** Returns a way to aggregate cells of a sample's shape, or null if a search does as well. */
  static @Nullable Elimination of(
      GroupOutput grouping, Cell sample, Demand demand, Catalog catalog) {
    PassPlan passes = new PassPlan(sample, demand.listed(), demand.checks(), catalog);
    // Passes can carry a cycle's variables if they have few values, but a search is faster there.
    boolean whole = passes.isComplete() && RankingTree.of(sample.required().shape()) != null;
    if (passes.passes().isEmpty() || !(whole || defeatsSearch(sample, demand))) {
      return null;
    }
    Decomposition decomposition = new Decomposition(sample, catalog);
    for (int output : grouping.outputs()) {
      Demand.Aggregate call =
          output < demand.measures().size() ? demand.measures().get(output) : null;
      if (!decomposition.add(
          call == null ? Output.Function.COUNT : call.function(),
          call == null ? null : call.argument())) {
        return null;
      }
    }
    return new Elimination(grouping, passes, decomposition);
  }

  /** Returns whether a search would have to list what it could count but for the output. */
  static boolean defeatsSearch(Cell cell, Demand demand) {
    return !isLocal(demand.listed(), cell)
        || demand.measures().stream().anyMatch(m -> !isLocal(m.argument().variables(), cell))
        || cell.fragments().stream().anyMatch(f -> f.relation().role() == Atom.Role.OPTIONAL);
  }

  private static boolean isLocal(BitSet variables, Cell cell) {
    return cell.shape().stream().anyMatch(atom -> variables.stream().allMatch(atom::contains));
  }

  int passes() {
    return passes.passes().size();
  }

  /** Returns the groups of one cell. */
  BatchStream run(Cell cell, BitSet listed, Catalog catalog) {
    Run run = new Run(cell, catalog);
    passes.passes().forEach(run::pass);
    BatchStream groups = run.finish(listed);
    int keys = grouping.keys().size();
    return Batches.map(
        groups,
        batch -> {
          List<Column> columns = new ArrayList<>(batch.columns().subList(0, keys));
          columns.addAll(
              decomposition.assemble(batch.columns().subList(keys, batch.columns().size())));
          return new Batch(columns, batch.size());
        });
  }

  /** The relations of one cell, and the totals made of them so far. */
  private final class Run {
    private final List<Annotated> relations = new ArrayList<>();
    private Catalog catalog;

    Run(Cell cell, Catalog catalog) {
      this.catalog = catalog;
      cell.fragments().forEach(fragment -> relations.add(annotate(fragment)));
    }

    private Annotated annotate(Fragment fragment) {
      Relation relation = fragment.relation();
      int row = catalog.variableCount();
      Map<Integer, CodedColumn> factors = new HashMap<>();
      for (int product = 0; product < products.size(); product++) {
        Column column = products.get(product).factors().get(relations.size());
        if (column != null) {
          AtomRows all = new AtomRows(Selection.all(relation.size()));
          factors.put(product, new CodedColumn.Fetched(row, column, all, !relation.isRequired()));
        }
      }
      if (factors.isEmpty()) {
        return new Annotated(fragment, factors, null);
      }
      catalog = catalog.withVariable(relation.size(), -1);
      Relation numbered = relation.numbered(row, catalog);
      return new Annotated(
          new Fragment(numbered, fragment.rows(), fragment.from(), fragment.to(), false),
          factors,
          null);
    }

    void pass(PassPlan.Pass pass) {
      List<Annotated> inputs = new ArrayList<>(pass.inputs().stream().map(relations::get).toList());
      Annotated first = inputs.get(0);
      Fragment scanned = first.fragment();
      Relation required = scanned.relation().as(Atom.Role.REQUIRED);
      inputs.set(
          0,
          new Annotated(
              new Fragment(required, scanned.rows(), scanned.from(), scanned.to(), false),
              first.factors(),
              null));
      List<Integer> measured =
          IntStream.range(0, products.size())
              .filter(p -> inputs.stream().anyMatch(input -> input.factors().containsKey(p)))
              .boxed()
              .toList();
      List<Product> wanted = new ArrayList<>(measured.stream().map(products::get).toList());
      List<Demand.Aggregate> measures = new ArrayList<>();
      measured.forEach(p -> measures.add(measure(products.get(p), p, inputs)));
      if (counting) {
        wanted.add(Product.COUNT);
        measures.add(measure(Product.COUNT, -1, inputs));
      }
      List<Value> keys = IntStream.of(pass.keys()).mapToObj(this::code).toList();
      BitSet listed = new BitSet();
      IntStream.of(pass.keys()).forEach(listed::set);
      List<Column.Kind> kinds = new ArrayList<>(Collections.nCopies(keys.size(), Column.Kind.INT));
      wanted.forEach(product -> kinds.add(product.kind()));
      List<Batch> parts = new ArrayList<>();

      Demand demand = new Demand(listed, measures, counting, pass.checks(), false);
      try (BatchStream groups = aggregate(inputs, keys, demand, true)) {
        for (Batch batch = groups.next(); batch != null; batch = groups.next()) {
          catalog.execution().memory().reserve(batch.bytes());
          parts.add(batch);
        }
      }
      relations.add(totals(Batch.concat(kinds, parts), pass.keys(), measured, scanned.relation()));
    }

    private Annotated totals(Batch groups, int[] keys, List<Integer> measured, Relation source) {
      int size = groups.size();
      Map<Integer, Codes> columns = new HashMap<>();
      for (int i = 0; i < keys.length; i++) {
        columns.put(keys[i], Codes.of(((IntColumn) groups.column(i)).values()));
      }
      int row = catalog.variableCount();
      // One more row stands for no match of an optional atom: it counts once, and its values are
      // NULL.
      catalog = catalog.withVariable(size + 1, size);
      List<CodedColumn> fields = new ArrayList<>();
      for (Column column : groups.columns().subList(keys.length, groups.columns().size())) {
        Column last =
            fields.size() < measured.size() ? Column.ofNulls(column.kind(), 1) : LongColumn.of(1);
        Column padded = source.isRequired() ? column : ColumnBuilder.concat(List.of(column, last));
        fields.add(
            new CodedColumn.Fetched(
                row, padded, new AtomRows(Selection.all(padded.size())), false));
      }
      Map<Integer, CodedColumn> factors = new HashMap<>();
      measured.forEach(product -> factors.put(product, fields.get(factors.size())));
      Relation.Origin origin = new Relation.Origin(source.atom(), source.role(), List.of());
      Relation totals = new Relation(catalog, origin, columns, null, size).numbered(row, catalog);
      return new Annotated(
          Fragment.of(totals), factors, counting ? fields.get(measured.size()) : null);
    }

    BatchStream finish(BitSet listed) {
      List<Annotated> inputs =
          passes.rest().stream()
              .map(relations::get)
              .sorted(Comparator.comparing(input -> !input.fragment().relation().isRequired()))
              .toList();
      List<Demand.Aggregate> measures =
          IntStream.range(0, products.size())
              .mapToObj(p -> measure(products.get(p), p, inputs))
              .toList();
      Demand demand = new Demand(listed, measures, counting, passes.checks(), false);
      return aggregate(inputs, grouping.keys(), demand, false);
    }

    private BatchStream aggregate(
        List<Annotated> inputs, List<Value> keys, Demand demand, boolean pass) {
      Cell cell = new Cell(inputs.stream().map(Annotated::fragment).toList());
      KeyIndexes indexes = new KeyIndexes(catalog, catalog.execution());
      Function<Cell, Pipeline> planner =
          sample ->
              pass || passes.isComplete()
                  ? Pipeline.scan(sample, demand)
                  : Pipeline.of(sample, demand, new BitSet(), indexes);
      Workload workload = new Workload(catalog, List.of(cell), indexes, planner);
      int[] outputs = IntStream.range(0, demand.measures().size()).toArray();
      return new GroupOutput(keys, demand.measures(), outputs, !pass).stream(workload);
    }

    /** Returns a product's aggregate over the join of some relations. */
    private Demand.Aggregate measure(Product product, int number, List<Annotated> inputs) {
      List<CodedColumn> fields = new ArrayList<>();
      for (Annotated input : inputs) {
        CodedColumn field =
            input.factors().getOrDefault(number, product.counts() ? input.count() : null);
        if (field != null) {
          fields.add(field);
        }
      }
      return new Demand.Aggregate(product.function(), product.of(fields));
    }

    private Value code(int variable) {
      Domain identity = new Domain.Range(0, catalog.domainSize(variable) + 1);
      return new Value(
          List.of(new CodedColumn.Decoded(variable, identity, Column.Kind.INT)),
          null,
          Column.Kind.INT);
    }
  }
}
