/** Parquet files, read without Hadoop. */
@NullMarked
package org.calcitempc.internal.files.parquet;

import org.jspecify.annotations.NullMarked;
