/** What the tests and the benchmarks share: TPC-H, and DuckDB as a reference. */
@NullMarked
package org.calcitempc.sqltests;

import org.jspecify.annotations.NullMarked;
