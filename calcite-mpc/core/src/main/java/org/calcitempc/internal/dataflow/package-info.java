/**
 * What an engine needs to run a plan on real columns that it never holds all at once, whether they
 * are on disk or on other machines. No key needs a global dictionary.
 *
 * <p>An {@link org.calcitempc.internal.join.reduce.AtomScan} turns a source's batches into an
 * atom's. Their {@link org.calcitempc.internal.dataflow.Summary} is what the planner sees. A {@link
 * org.calcitempc.internal.dataflow.Dataflow} then tells how each relation of the plan is laid out
 * and what each step's cells run, and {@link org.calcitempc.internal.dataflow.Partials} merges the
 * cells' groups.
 */
@NullMarked
package org.calcitempc.internal.dataflow;

import org.jspecify.annotations.NullMarked;
