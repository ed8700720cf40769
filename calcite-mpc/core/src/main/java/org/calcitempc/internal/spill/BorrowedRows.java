package org.calcitempc.internal.spill;

import java.util.function.Consumer;
import org.calcitempc.internal.dataflow.AtomScan;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Selection;

/** An atom over a table that is in memory anyway, and so need not be written. */
record BorrowedRows(Batch table, AtomScan atom) implements Scannable {
  @Override
  public void scan(long batchBytes, Consumer<Batch> consumer) {
    int rows = Batches.rowsWithin(table.project(atom.columns()), batchBytes);
    for (long from = 0; from < table.size(); from += rows) {
      int to = (int) Math.min(table.size(), from + rows);
      consumer.accept(atom.apply(table, Selection.range((int) from, to)));
    }
  }
}
