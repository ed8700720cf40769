package org.calcitempc.internal.spill;

import java.util.List;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.dataflow.SampledStatistics;
import org.calcitempc.internal.dataflow.Summary;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.plan.routing.KeyClasses;
import org.calcitempc.internal.plan.statistics.ClassCounts;

/** An atom's rows. Atoms that take the same from one source share rows and summary. */
record StoredAtom(RowLayout layout, Scannable rows, Summary summary) {
  SampledStatistics statistics(Workspace space) {
    return new SampledStatistics(layout, summary, classes -> count(classes, space));
  }

  private ClassCounts count(List<KeyClasses> classes, Workspace space) {
    ClassCounts[] sum = {ClassCounts.NONE};
    space.scan(
        space.pieces(rows),
        (lane, batch) -> ClassCounts.of(layout.keys(batch), classes),
        counts -> sum[0] = sum[0].plus(counts));
    return sum[0];
  }
}
