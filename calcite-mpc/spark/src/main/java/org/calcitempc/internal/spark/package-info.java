/**
 * Runs plans on Apache Spark: one partition per server, and one shuffle per round.
 *
 * <p>Spark recovers from a failure by running a task again, so every task here must produce the
 * same rows in the same order each time: routes deal rows out in turn, and results are fetched by
 * position. Blocks arrive in any order, so each is numbered by its sender and sorted on arrival,
 * and a server's join runs on one thread.
 */
@NullMarked
package org.calcitempc.internal.spark;

import org.jspecify.annotations.NullMarked;
