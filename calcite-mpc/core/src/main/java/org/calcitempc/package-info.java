/** Public values that do not depend on Calcite. Nothing under {@code internal} is public API. */
@NullMarked
package org.calcitempc;

import org.jspecify.annotations.NullMarked;
