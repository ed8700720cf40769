package org.calcitempc.bench;

import org.jspecify.annotations.Nullable;

/**
 * How one engine did on one query.
 *
 * @param millis the median time, or the timeout if there is no answer
 * @param fault why there is no answer
 */
record Timing(double millis, @Nullable Answer answer, @Nullable String fault) {}
