/**
 * What an engine needs to run a plan on real columns that it never holds all at once, whether they
 * are on disk or on other machines. No key needs a global dictionary.
 *
 * <p>An {@link org.calcitempc.internal.portable.AtomScan} turns a source's batches into an atom's.
 * Their {@link org.calcitempc.internal.portable.Summary} is what the planner sees. A {@link
 * org.calcitempc.internal.portable.Dataflow} then tells how each relation of the plan is laid out
 * and what each step's cells run, and {@link org.calcitempc.internal.portable.Partials} merges the
 * cells' groups.
 */
@NullMarked
package org.calcitempc.internal.portable;

import org.jspecify.annotations.NullMarked;
