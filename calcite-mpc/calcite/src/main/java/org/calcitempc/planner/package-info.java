/**
 * Adds multiway joins to a system that is built on Calcite. Start at {@link
 * org.calcitempc.planner.Mpc}.
 */
@NullMarked
package org.calcitempc.planner;

import org.jspecify.annotations.NullMarked;
