/** Writes the man page and the shells' completion from the model of the command, at build time. */
@NullMarked
package org.calcitempc.internal.dist;

import org.jspecify.annotations.NullMarked;
