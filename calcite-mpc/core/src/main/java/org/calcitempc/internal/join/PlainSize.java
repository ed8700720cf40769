package org.calcitempc.internal.join;

import java.util.List;
import org.calcitempc.internal.join.encode.CodedColumn;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.join.relation.Relation;
import org.calcitempc.internal.vector.Selection;

/** What rows of a relation of codes would take as values; see {@link Column#plainBytes}. */
public final class PlainSize {
  private final Relation relation;
  private final List<CodedColumn> varying;
  private final int fixed;

  /**
   * Takes whether texts are worth a pass, as they are not for an aggregate of one table, whose load
   * no report shows.
   */
  PlainSize(Relation relation, List<CodedColumn> columns, boolean exact) {
    this.relation = relation;
    varying = columns.stream().filter(column -> exact && column.kind().varies()).toList();
    fixed =
        columns.stream().mapToInt(column -> column.kind().plainWidth()).sum()
            + (relation.weights() == null ? 0 : Long.BYTES);
  }

  /** Returns whether all rows are of one size, so that their number is all that matters. */
  public boolean isFixed() {
    return varying.isEmpty();
  }

  public long of(Fragment fragment) {
    long bytes = (long) fixed * fragment.size();
    for (CodedColumn field : varying) {
      for (int from = 0; from < fragment.size(); from += Selection.VECTOR_SIZE) {
        Selection rows =
            fragment.rows(from, Math.min(fragment.size(), from + Selection.VECTOR_SIZE));
        bytes +=
            field.read(relation.codes(field.variable(), rows)).plainBytes()
                - (long) field.kind().plainWidth() * rows.size();
      }
    }
    return bytes;
  }
}
