/** Benchmarks beside other engines. Not part of the product. */
@NullMarked
package org.calcitempc.bench;

import org.jspecify.annotations.NullMarked;
