/** Data files as a schema of a Calcite model. */
@NullMarked
package org.calcitempc.files;

import org.jspecify.annotations.NullMarked;
