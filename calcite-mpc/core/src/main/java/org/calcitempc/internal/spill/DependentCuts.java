package org.calcitempc.internal.spill;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.CellJoin;
import org.calcitempc.internal.dataflow.Partials;
import org.calcitempc.internal.dataflow.Peeling;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.join.LocalJoin;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.query.Residual;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.Selection;

/**
 * Divides a server whose dependent atoms are too large, and which no key can cut: a value is heavy,
 * or they match on conditions alone, or on what an optional atom binds. Dealing out their rows
 * would lose or double results, since a part could not tell whether another has a partner.
 */
final class DependentCuts {
  /** A required input and a part of a dependent one may each take this part of a server's room. */
  static final int PARTS_OF_ROOM = 4;

  private final CellJoin join;
  private final List<RowLayout> layouts;
  private final CellTask task;
  private final List<StoredRows> inputs;
  private final Workspace space;

  /** A smaller server's work. */
  record Piece(CellTask task, List<StoredRows> inputs) {}

  DependentCuts(CellTask task, List<StoredRows> inputs, Workspace space) {
    this.join = requireNonNull(task.join());
    this.layouts = task.layouts();
    this.task = task;
    this.inputs = inputs;
    this.space = space;
  }

  /** Joins all but the last dependent atom to disk, and returns what is left to do. */
  Piece peel() {
    Peeling peeling = Peeling.of(join, layouts);
    List<StoredRows> early = new ArrayList<>(inputs);
    List<RowLayout> earlyLayouts = new ArrayList<>(layouts);
    StoredRows last = early.remove(peeling.peeled());
    RowLayout lastLayout = earlyLayouts.remove(peeling.peeled());
    StoredRows middle =
        store(CellTask.joining(peeling.first(), earlyLayouts), early, peeling.middle().kinds());
    return new Piece(
        CellTask.joining(peeling.second(), List.of(peeling.middle(), lastLayout)),
        List.of(middle, last));
  }

  /**
   * A block nested loop, for one small required input and one dependent. Each part of the dependent
   * goes with the rows that have a partner in it, and the rows that have none anywhere go alone.
   */
  List<Piece> byPartners() {
    int left = join.query().atoms().get(0).isRequired() ? 0 : 1;
    Atom dependent = join.query().atoms().get(1 - left);
    Batch rows = inputs.get(left).load();
    BitSet alone = new BitSet();
    alone.set(0, rows.size());
    List<Piece> pieces = new ArrayList<>();
    StoredRows whole = inputs.get(1 - left);
    boolean optional = dependent.role() == Atom.Role.OPTIONAL;
    StoredRows partners =
        optional && dependent.multiplicity() instanceof Atom.Multiplicity.Set
            ? distinct(whole)
            : whole;
    double share =
        (double) space.allotment().serverBytes() / PARTS_OF_ROOM / task.footprint(1 - left, whole);
    int most = (int) Math.max(1, whole.rows() * Math.min(0.5, share));
    partners.scan(
        (long) (whole.bytes() * Math.min(0.5, share)),
        batch -> {
          for (int from = 0; from < batch.size() && (optional || !alone.isEmpty()); from += most) {
            Batch part = batch.select(Selection.range(from, Math.min(batch.size(), from + most)));
            int[] asked = (optional ? IntStream.range(0, rows.size()) : alone.stream()).toArray();
            int[] found = matching(left, rows, asked, part);
            IntStream.of(found).forEach(alone::clear);
            if (found.length > 0 && dependent.role() != Atom.Role.NEGATED) {
              pieces.add(piece(left, rows.select(found), part));
            }
          }
        });
    if (partners != whole) {
      partners.free();
    }
    if (!alone.isEmpty() && dependent.role() != Atom.Role.SEMI) {
      pieces.add(
          piece(
              left, rows.select(alone.stream().toArray()), Batch.concat(whole.kinds(), List.of())));
    }
    return pieces;
  }

  /** Returns those of some rows that have a partner in a part of the dependent atom. */
  private int[] matching(int left, Batch rows, int[] asked, Batch part) {
    JoinQuery query = join.query();
    List<Atom> atoms = new ArrayList<>();
    for (Atom atom : query.atoms()) {
      Atom.Role role = atom.isRequired() ? atom.role() : Atom.Role.SEMI;
      atoms.add(
          new Atom(
              atom.name(),
              atom.source(),
              atom.keys(),
              true,
              Atom.Multiplicity.BAG,
              List.of(),
              role,
              atom.conditions()));
    }
    List<Residual> early =
        query.residuals().stream()
            .filter(r -> !r.mayFail() && r.columns().stream().allMatch(c -> c.atom() == left))
            .toList();
    List<Column> numbered = new ArrayList<>(rows.select(asked).columns());
    Output numbers = new Output.Rows(List.of(new ColumnRef(left, numbered.size())));
    numbered.add(IntColumn.of(asked));
    List<Batch> sources = new ArrayList<>(List.of(part));
    sources.add(left, new Batch(numbered, asked.length));
    // Both sides are a small part of the room, and the result is no larger than one of them.
    Execution execution =
        space.execution().withThreads(1).withMemory(MemoryBudget.of(Long.MAX_VALUE));
    BitSet found = new BitSet();
    try (BatchStream stream =
        LocalJoin.run(
            new JoinQuery(query.variables(), atoms, query.comparisons(), early, numbers),
            sources,
            execution)) {
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        for (int row = 0; row < batch.size(); row++) {
          found.set((int) Column.integer(batch.column(0), row));
        }
      }
    }
    return found.stream().toArray();
  }

  private Piece piece(int left, Batch rows, Batch part) {
    List<StoredRows> stored = new ArrayList<>(List.of(write(part, 1 - left)));
    stored.add(left, write(rows, left));
    return new Piece(task, stored);
  }

  private StoredRows write(Batch rows, int input) {
    RowWriter writer = new RowWriter(space.file(), inputs.get(input).kinds());
    writer.write(rows);
    return writer.finish();
  }

  /** Equal rows in two parts would count twice. */
  private StoredRows distinct(StoredRows rows) {
    return store(
        CellTask.merging(new Partials(rows.kinds(), List.of())), List.of(rows), rows.kinds());
  }

  /** Runs a server to its end in this lane. */
  private StoredRows store(CellTask work, List<StoredRows> received, List<Column.Kind> kinds) {
    RowWriter writer = new RowWriter(space.file(), kinds);
    new Schedule(space, List.of(new StoredCell(work, received)).iterator(), 1)
        .drain((unused, batch) -> writer.write(batch));
    return writer.finish();
  }
}
