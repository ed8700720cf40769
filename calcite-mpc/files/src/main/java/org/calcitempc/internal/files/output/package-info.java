/** Writes results as CSV, JSON or Parquet, for {@code COPY} and for the command line. */
@NullMarked
package org.calcitempc.internal.files.output;

import org.jspecify.annotations.NullMarked;
