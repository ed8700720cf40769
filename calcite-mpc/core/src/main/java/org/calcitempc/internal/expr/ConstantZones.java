package org.calcitempc.internal.expr;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Zone;

/** Decides any condition for a whole zone, if the columns that it reads are constant there. */
final class ConstantZones {
  private static final Column UNREAD = Column.ofNulls(Column.Kind.INT, 2);

  private ConstantZones() {}

  static boolean mayPass(Expr condition, Zone zone) {
    BitSet read = condition.columns();
    if (read == null) {
      return true;
    }
    List<Column> columns = new ArrayList<>(Collections.nCopies(read.length(), UNREAD));
    for (int column : read.stream().toArray()) {
      Zone.Extent extent = zone.extent(column);
      if (extent == null || !extent.isConstant()) {
        return true;
      }
      columns.set(column, extent.ends());
    }
    try {
      return condition.filter(new Batch(columns, 2), Selection.all(1)).size() > 0;
    } catch (RuntimeException e) {
      // Whether the failure counts is decided on the rows themselves.
      return true;
    }
  }
}
