package org.calcitempc.internal.dataflow;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.calcitempc.internal.join.reduce.AtomScan;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.Comparison;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Residual;
import org.calcitempc.internal.vector.Column;

/**
 * What a relation holds of the query.
 *
 * @param atoms those whose rows it stands for
 * @param columns where it keeps the columns of those atoms that are still to be read
 * @param comparisons those that its rows are known to satisfy
 * @param residuals likewise
 */
record RelationContents(
    RowLayout layout,
    Set<Integer> atoms,
    Map<ColumnRef, Integer> columns,
    Set<Comparison> comparisons,
    Set<Residual> residuals) {
  static RelationContents ofAtom(JoinQuery query, int index, List<Column.Kind> sourceKinds) {
    AtomScan scan = AtomScan.of(query, index);
    RowLayout layout = RowLayout.of(scan, query.atoms().get(index), sourceKinds);
    Map<ColumnRef, Integer> columns = new HashMap<>();
    scan.columns().forEach(column -> columns.put(new ColumnRef(index, column), columns.size()));
    Set<Comparison> within =
        query.comparisons().stream()
            .filter(c -> layout.columnOf(c.left()) >= 0 && layout.columnOf(c.right()) >= 0)
            .collect(Collectors.toSet());
    return new RelationContents(layout, Set.of(index), columns, within, Set.of());
  }
}
