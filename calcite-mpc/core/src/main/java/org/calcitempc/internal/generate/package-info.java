/** Families of queries, and seeded inputs for them: skew-free, skewed and provably hard. */
@NullMarked
package org.calcitempc.internal.generate;

import org.jspecify.annotations.NullMarked;
