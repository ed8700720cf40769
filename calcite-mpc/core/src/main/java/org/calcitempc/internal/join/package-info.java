/**
 * The local join: encodes columns as dense codes, then lists or aggregates a worst-case optimal
 * join of them on several threads.
 */
@NullMarked
package org.calcitempc.internal.join;

import org.jspecify.annotations.NullMarked;
