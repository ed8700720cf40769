package org.calcitempc.internal.spill;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;

/**
 * Semijoins while the sources are read. An atom that has lost rows passes the keys that it has left
 * to the atoms that are read later, so a selective table thins a large one before that is written.
 */
final class KeyTransfer {
  /** An atom that keeps more of its rows than this has nothing to tell. */
  private static final double MOST_KEPT = 0.75;

  private final JoinQuery query;
  private final Workspace space;
  private final Set<Integer> bound;

  /** By variable, the smallest filter so far. */
  private final Map<Integer, long[]> filters = new HashMap<>();

  private long room;

  KeyTransfer(JoinQuery query, Workspace space) {
    this.query = query;
    this.space = space;
    bound =
        query.atoms().stream()
            .filter(Atom::isRequired)
            .flatMap(atom -> IntStream.of(atom.variables()).boxed())
            .collect(Collectors.toSet());
    room = space.allotment().bytes() / 4;
  }

  /** Returns whether some of a source's rows are likely to be dropped as it is read. */
  boolean thins(int source) {
    return query.atoms().stream()
        .anyMatch(
            atom ->
                atom.source() == source
                    && (!atom.filters().isEmpty() || !conditions(atom).isEmpty()));
  }

  /** Returns what the atoms that have been read ask of an atom's rows. */
  List<Expr> conditions(Atom atom) {
    List<Expr> conditions = new ArrayList<>();
    for (Atom.Key key : atom.keys()) {
      long[] words = filters.get(key.variable());
      if (words != null) {
        conditions.add(new KeyFilter(key.column(), words));
      }
    }
    return conditions;
  }

  /**
   * Takes note of an atom that has been read.
   *
   * @param read the rows of its source
   * @param unread the atoms that are yet to be read
   */
  void send(Atom atom, StoredAtom kept, long read, List<Atom> unread) {
    long rows = kept.summary().rows();
    long length = KeyFilter.wordsFor(rows);
    if (rows > MOST_KEPT * read || !(atom.isRequired() || atom.role() == Atom.Role.SEMI)) {
      return;
    }
    Map<Integer, long[]> byColumn = new HashMap<>();
    for (int x : atom.variables()) {
      long[] known = filters.get(x);
      if (bound.contains(x)
          && (known == null || length <= known.length)
          && Long.BYTES * length <= room
          && unread.stream().anyMatch(other -> Ints.contains(other.variables(), x))) {
        room -= Long.BYTES * length;
        filters.put(
            x,
            byColumn.computeIfAbsent(kept.layout().columnOf(x), unused -> new long[(int) length]));
      }
    }
    if (!byColumn.isEmpty()) {
      space.scan(
          kept.rows(),
          batch -> byColumn.forEach((column, words) -> KeyFilter.add(batch.column(column), words)));
    }
  }
}
