package org.calcitempc.internal.join.probe;

import java.util.function.UnaryOperator;
import org.calcitempc.internal.join.encode.Check;
import org.calcitempc.internal.join.relation.BindingStream;
import org.calcitempc.internal.join.relation.Bindings;
import org.calcitempc.internal.join.relation.Cell;
import org.calcitempc.internal.join.relation.Relation;

/** One step that bindings go through after a scan or a search has made them. */
public sealed interface Stage {
  /** Builds what the stage needs in a cell, and returns how to put it after a stream. */
  UnaryOperator<BindingStream> prepare(Cell cell, KeyIndexes indexes);

  /** Returns whether what comes of an earlier binding always comes out earlier. */
  default boolean keepsOrder(Cell cell) {
    return true;
  }

  /**
   * Drops the bindings that fail a check.
   *
   * @param kept the variables that are read later
   */
  record Sift(Check check, int[] kept) implements Stage {
    @Override
    public UnaryOperator<BindingStream> prepare(Cell cell, KeyIndexes indexes) {
      return input ->
          () -> {
            Bindings rows = input.next();
            return rows == null || rows.size() == 0
                ? rows
                : rows.select(check.passing(rows.codes(), rows.size()), kept);
          };
    }
  }

  /**
   * Looks the bindings up in a fragment, and treats them as its atom's role says.
   *
   * @param fragment its position in the cell
   * @param keys those of its variables that are bound already
   * @param gives those of its other variables that its conditions or later stages read
   * @param kept the variables bound already that its conditions or later stages read
   */
  record Match(int fragment, int[] keys, int[] gives, int[] kept) implements Stage {
    @Override
    public boolean keepsOrder(Cell cell) {
      Relation relation = cell.fragments().get(fragment).relation();
      return relation.isRequired() || (gives.length == 0 && relation.conditions().isEmpty());
    }

    @Override
    public UnaryOperator<BindingStream> prepare(Cell cell, KeyIndexes indexes) {
      KeyIndex index = indexes.of(cell, this);
      Band band = indexes.band(index, this);
      return gives.length == 0 && index.relation().conditions().isEmpty()
          ? input -> new Lookup(input, index, kept)
          : input -> new Expansion(input, index, band, this, indexes.catalog());
    }
  }
}
