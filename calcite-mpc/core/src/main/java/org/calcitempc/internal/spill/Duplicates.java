package org.calcitempc.internal.spill;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.Partials;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.dataflow.Summary;
import org.calcitempc.internal.join.reduce.AtomScan;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.plan.routing.RoutingKey;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.query.Reads;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.LongColumn;

/**
 * Merges the equal rows of atoms that are nothing but keys, before the join is planned. Left apart,
 * the copies of a key in two atoms would have to meet in a grid of servers only to be counted.
 */
final class Duplicates {
  /** Merging costs two passes, so a row should on average have this many copies. */
  private static final double WORTHWHILE = 3;

  private final JoinQuery query;
  private final Workspace space;
  private final Map<List<Object>, StoredAtom> merged = new HashMap<>();

  private final Queue<StoredJoin.Receipt> receipts = new ConcurrentLinkedQueue<>();

  private Duplicates(JoinQuery query, Workspace space) {
    this.query = query;
    this.space = space;
  }

  /** Returns an equivalent join, in which the atoms that were merged have weights. */
  static StoredJoin merge(StoredJoin join, Workspace space) {
    JoinQuery query = join.query();
    Duplicates duplicates = new Duplicates(query, space);
    List<Atom> atoms = new ArrayList<>();
    List<StoredAtom> inputs = new ArrayList<>();
    for (StoredAtom input : join.inputs()) {
      int index = atoms.size();
      Atom atom = query.atoms().get(index);
      double copies =
          duplicates.isPossible(index, input.layout()) ? duplicates.copies(atom, input) : 1;
      boolean merges = copies >= WORTHWHILE;
      // Of an atom that only tests for a partner, the number of copies says nothing.
      boolean counted =
          atom.multiplicity() instanceof Atom.Multiplicity.Bag
              && (atom.isRequired() || atom.role() == Atom.Role.OPTIONAL);
      inputs.add(merges ? duplicates.merge(input, copies, counted) : input);
      int weight = join.sourceKinds().get(atom.source()).size();
      atoms.add(
          merges && counted
              ? new Atom(
                  atom.name(),
                  atom.source(),
                  atom.keys(),
                  atom.hasOtherColumns(),
                  new Atom.Multiplicity.Weighted(weight),
                  atom.filters(),
                  atom.role(),
                  atom.conditions())
              : atom);
    }
    join.inputs().stream()
        .map(StoredAtom::rows)
        .filter(rows -> inputs.stream().noneMatch(input -> input.rows() == rows))
        .forEach(Scannable::free);
    return new StoredJoin(
        new JoinQuery(
            query.variables(), atoms, query.comparisons(), query.residuals(), query.output()),
        join.sourceKinds().stream().map(Duplicates::withWeight).toList(),
        inputs,
        List.copyOf(duplicates.receipts));
  }

  private boolean isPossible(int atom, RowLayout layout) {
    List<Integer> columns = AtomScan.of(query, atom).columns();
    return layout.keys().stream().map(Atom.Key::column).distinct().count() == columns.size()
        && !(layout.multiplicity() instanceof Atom.Multiplicity.Weighted)
        && (layout.multiplicity() instanceof Atom.Multiplicity.Set
            || IntStream.range(0, columns.size())
                .allMatch(
                    c ->
                        Reads.allowMerging(
                            new ColumnRef(atom, columns.get(c)),
                            layout.kinds().get(c),
                            query.output(),
                            Reads.tests(query))));
  }

  /** Estimates how many rows are equal to a random one; 1 for an atom too small to matter. */
  private double copies(Atom atom, StoredAtom input) {
    if (input.summary().bytes() < space.allotment().batchBytes()) {
      return 1;
    }
    List<RoutingKey> all = List.of(RoutingKey.of(atom.variables()));
    return input.statistics(space).degrees(all, Long.MAX_VALUE).get(0).otherDegree();
  }

  private StoredAtom merge(StoredAtom input, double copies, boolean counted) {
    RowLayout layout = input.layout();
    RowLayout result =
        !counted
            ? layout
            : new RowLayout(
                withWeight(layout.kinds()),
                layout.keys(),
                new Atom.Multiplicity.Weighted(layout.kinds().size()));
    StoredAtom shared =
        merged.computeIfAbsent(List.of(input.rows(), counted), key -> count(input, copies, result));
    return new StoredAtom(result, shared.rows(), shared.summary());
  }

  private StoredAtom count(StoredAtom input, double copies, RowLayout result) {
    List<Column.Kind> kinds = input.layout().kinds();
    Partials partials = new Partials(withWeight(kinds), List.of(Output.Function.COUNT));
    // Merging each batch first spares a frequent row from sending all its copies to one server.
    boolean combine = copies * space.allotment().batchBytes() >= input.summary().bytes();
    RowWriter sent = new RowWriter(space.file(), partials.kinds());
    space.scan(
        space.pieces(input.rows()),
        (lane, batch) ->
            combine && batch.size() > 0 ? partials.combine(countedOnce(batch)) : countedOnce(batch),
        sent::write);
    StoredRows rows = sent.finish();
    int known = receipts.size();
    Consumer<StoredRows> count =
        part -> receipts.add(new StoredJoin.Receipt(part.rows(), part.plainBytes()));
    RowWriter writer = new RowWriter(space.file(), result.kinds());
    Summary summary = new Summary(List.of(result), space.sampleBytes(query), merged.size());
    new Schedule(
            space,
            List.of(new StoredCell(CellTask.merging(partials), List.of(rows), count)).iterator())
        .drain(
            (unused, counted) -> {
              Batch batch =
                  result.kinds().equals(kinds) ? counted.project(partials.keys()) : counted;
              writer.write(batch);
              summary.add(batch);
            });
    if (receipts.size() == known) {
      count.accept(rows);
    }
    rows.free();
    return new StoredAtom(result, writer.finish(), summary);
  }

  private static Batch countedOnce(Batch rows) {
    long[] ones = new long[rows.size()];
    Arrays.fill(ones, 1);
    List<Column> columns = new ArrayList<>(rows.columns());
    columns.add(LongColumn.of(ones));
    return new Batch(columns, rows.size());
  }

  private static List<Column.Kind> withWeight(List<Column.Kind> kinds) {
    List<Column.Kind> longer = new ArrayList<>(kinds);
    longer.add(Column.Kind.LONG);
    return longer;
  }
}
