/** A folder of data files as a Calcite schema, and which of their columns stay in memory. */
@NullMarked
package org.calcitempc.internal.files;

import org.jspecify.annotations.NullMarked;
