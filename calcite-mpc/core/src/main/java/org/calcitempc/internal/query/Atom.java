package org.calcitempc.internal.query;

import java.io.Serializable;
import java.util.List;

/**
 * One occurrence of a source in a join.
 *
 * @param source the position of its source among the join's sources
 * @param keys the columns that belong to variables; two may belong to the same variable
 * @param hasOtherColumns whether the table has columns besides its keys, read or not
 * @param multiplicity how often a row counts
 */
public record Atom(
    String name, int source, List<Key> keys, boolean hasOtherColumns, Multiplicity multiplicity)
    implements Serializable {

  public Atom {
    keys = List.copyOf(keys);
  }

  /** Returns the atom's variables, ascending. */
  public int[] variables() {
    return keys.stream().mapToInt(Key::variable).distinct().sorted().toArray();
  }

  /** A column of the source, and the variable it belongs to. */
  public record Key(int column, int variable) implements Serializable {}

  /** How often the rows of an atom count. */
  public sealed interface Multiplicity extends Serializable {
    Multiplicity BAG = new Bag();
    Multiplicity SET = new Set();

    /** Every row counts once, as in SQL. */
    record Bag() implements Multiplicity {}

    /**
     * Every distinct key counts once, as in {@code EXISTS}. Only the atom's keys may be referred
     * to, and they stand for their variables.
     */
    record Set() implements Multiplicity {}

    /** Every row counts as often as a {@code LONG} column says, which is at least once. */
    record Weighted(int column) implements Multiplicity {}
  }
}
