package org.calcitempc.internal.rel;

import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.adapter.enumerable.EnumerableRelImplementor;
import org.calcitempc.internal.statement.OperatorPipeline;
import org.calcitempc.internal.statement.OperatorPlan;

/**
 * A physical node that runs on vectors. Neighbours of this kind form one {@link OperatorPipeline}
 * and pass batches. To any other node it is enumerable like Calcite's own, so no converter is
 * needed.
 */
public interface VectorRel extends EnumerableRel {
  /** Returns the node's operator, whose inputs it gets from the implementor. */
  OperatorPlan implement(VectorImplementor implementor);

  /** Says in a few words what the node does, for a report of its rows and its time. */
  String label();

  /** Returns whether the node keeps many rows, and so needs a part of the statement's budget. */
  default boolean holdsRows() {
    return false;
  }

  @Override
  default Result implement(EnumerableRelImplementor implementor, Prefer prefer) {
    return VectorImplementor.generate(this, implementor);
  }
}
