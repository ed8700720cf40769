package org.calcitempc.internal.spill;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.CellJoin;
import org.calcitempc.internal.dataflow.Partials;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.jspecify.annotations.Nullable;

/**
 * What some servers do with their inputs.
 *
 * @param target the relation that they write, or {@link CellJoin#OUTPUT}
 * @param overheads for each input, the memory that a row is expected to take besides its values
 * @param cuts the ways to divide a server; of two that cut as much, the earlier is better
 * @param join what the work is, unless it merges groups
 * @param layouts of the inputs of that join
 */
record CellTask(
    BiFunction<List<Batch>, Execution, BatchStream> work,
    int target,
    List<Integer> overheads,
    List<Cut> cuts,
    @Nullable CellJoin join,
    List<RowLayout> layouts) {
  /** A column's codes and its share of a dictionary and a trie. */
  private static final int INDEX_BYTES = 14;

  /** What a dictionary takes more if its values are not integers, and must be hashed. */
  private static final int HASHED_BYTES = 40;

  private static final int AGGREGATE_BYTES = 64;

  /** Returns the task of a step's cells, given the layouts of what they receive. */
  static CellTask joining(CellJoin join, List<RowLayout> layouts) {
    JoinQuery query = join.query();
    List<ColumnRef> groupKeys =
        query.output() instanceof Output.Groups groups
            ? groups.keys().stream()
                .filter(ColumnRef.class::isInstance)
                .map(ColumnRef.class::cast)
                .filter(key -> query.atoms().get(key.atom()).isRequired())
                .toList()
            : List.of();
    List<ColumnRef> otherKeys = new ArrayList<>(groupKeys);
    List<Cut> cuts = new ArrayList<>();
    for (int variable = 0; variable < query.variables().size(); variable++) {
      Map<Integer, List<Integer>> columns = new HashMap<>();
      boolean grouped = false;
      boolean required = false;
      for (Atom atom : query.atoms()) {
        for (Atom.Key key : atom.keys()) {
          if (key.variable() == variable) {
            columns.putIfAbsent(atom.source(), List.of(key.column()));
            required |= atom.isRequired();
            grouped |= otherKeys.removeIf(new ColumnRef(atom.source(), key.column())::equals);
          }
        }
      }
      if (required && (columns.size() > 1 || grouped)) {
        cuts.add(new Cut.ByKey(columns, grouped));
      }
    }
    otherKeys.forEach(
        key -> cuts.add(new Cut.ByKey(Map.of(key.atom(), List.of(key.column())), true)));
    query.atoms().stream().filter(Atom::isRequired).forEach(atom -> cuts.add(lastResort(atom)));
    return new CellTask(
        join::run,
        join.target(),
        layouts.stream().map(CellTask::overhead).toList(),
        cuts,
        join,
        layouts);
  }

  /** Returns the task of merging partial groups. */
  static CellTask merging(Partials partials) {
    List<Cut> cuts = new ArrayList<>();
    if (!partials.keys().isEmpty()) {
      cuts.add(new Cut.ByKey(Map.of(0, partials.keys()), true));
    }
    cuts.add(new Cut.ByMerging(0, partials.keys(), partials::combine));
    int overhead = INDEX_BYTES + AGGREGATE_BYTES * (1 + partials.functions().size());
    for (int key : partials.keys()) {
      overhead += overhead(partials.kinds().get(key));
    }
    return new CellTask(
        (inputs, execution) -> partials.merge(inputs.get(0), execution),
        CellJoin.OUTPUT,
        List.of(overhead),
        cuts,
        null,
        List.of());
  }

  /** Returns the memory that a local join is expected to take for a row, besides its values. */
  static int overhead(RowLayout layout) {
    int bytes = layout.kinds().size() > layout.keys().size() ? INDEX_BYTES : 0;
    for (Atom.Key key : layout.keys()) {
      bytes += overhead(layout.kinds().get(key.column()));
    }
    return Math.max(1, bytes);
  }

  private static int overhead(Column.Kind kind) {
    return INDEX_BYTES + (kind.isIntegral() ? 0 : HASHED_BYTES);
  }

  boolean isRequired(int input) {
    return join == null || join.query().atoms().get(input).isRequired();
  }

  /** Returns the memory that the work is expected to take for one of its inputs. */
  long footprint(int input, StoredRows rows) {
    return rows.bytes() + rows.rows() * overheads.get(input);
  }

  private static Cut lastResort(Atom atom) {
    if (!(atom.multiplicity() instanceof Atom.Multiplicity.Set)) {
      return new Cut.ByRow(atom.source());
    }
    List<Integer> key = atom.keys().stream().map(Atom.Key::column).distinct().toList();
    return new Cut.ByMerging(atom.source(), key, batch -> distinct(batch, key));
  }

  /** Values that are equal but look different stay apart, which costs only room. */
  private static Batch distinct(Batch batch, List<Integer> key) {
    Set<List<?>> seen = new HashSet<>();
    IntPredicate isNew = row -> seen.add(key.stream().map(c -> batch.column(c).get(row)).toList());
    return batch.select(IntStream.range(0, batch.size()).filter(isNew).toArray());
  }
}
