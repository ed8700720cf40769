package org.calcitempc.internal.spill;

import java.util.List;
import org.calcitempc.internal.data.Column;
import org.calcitempc.internal.query.JoinQuery;

/** A query whose sources have been read, with the input of each atom. */
record StoredJoin(JoinQuery query, List<List<Column.Kind>> sourceKinds, List<Input> inputs) {}
