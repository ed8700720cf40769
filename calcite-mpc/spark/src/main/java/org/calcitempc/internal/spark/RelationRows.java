package org.calcitempc.internal.spark;

import org.calcitempc.internal.dataflow.CellJoin;
import org.calcitempc.internal.vector.Batch;

/** Some rows of a relation of the plan, or of {@link CellJoin#OUTPUT}. */
record RelationRows(int relation, Batch rows) {}
