package org.calcitempc.internal.subquery;

import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexNode;

/**
 * A sub-query's rows for all outer rows at once. The fields of {@code rel} are those of the
 * sub-query, then one for each key. An outer row's result is the rows whose keys match it.
 *
 * @param bound whether the keys are the fields of the domain, so that any parameter can be read
 */
record Keyed(RelNode rel, List<Key> keys, boolean bound) {
  /** A field that must equal a parameter, which is an expression over the outer row. */
  record Key(RexNode parameter, boolean nullMatches) {}

  int width() {
    return rel.getRowType().getFieldCount() - keys.size();
  }

  List<RexNode> fields() {
    return Plans.fields(rel).subList(0, width());
  }

  List<RexNode> keyFields() {
    return Plans.fields(rel).subList(width(), width() + keys.size());
  }

  /** Returns other rows that end in the same keys. */
  Keyed with(RelNode other) {
    return new Keyed(other, keys, bound);
  }

  /** Returns other fields in front of the same keys. */
  Keyed project(List<RexNode> fields) {
    return with(Plans.project(rel, Plans.concat(fields, keyFields())));
  }
}
