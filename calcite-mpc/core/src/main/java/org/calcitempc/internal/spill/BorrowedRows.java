package org.calcitempc.internal.spill;

import java.util.Iterator;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.calcitempc.internal.join.reduce.AtomScan;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Selection;

/** An atom over a table that is in memory anyway, and so need not be written. */
record BorrowedRows(Batch table, AtomScan atom) implements Scannable {
  @Override
  public Iterator<Supplier<Batch>> pieces(long batchBytes) {
    int rows = Batches.rowsWithin(table.project(atom.columns()), batchBytes);
    return LongStream.iterate(0, from -> from < table.size(), from -> from + rows)
        .mapToObj(from -> Selection.range((int) from, (int) Math.min(table.size(), from + rows)))
        .<Supplier<Batch>>map(range -> () -> atom.apply(table, range))
        .iterator();
  }
}
