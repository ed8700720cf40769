/** The formats of {@code mpc query}, and tables for a terminal. */
@NullMarked
package org.calcitempc.internal.cli.output;

import org.jspecify.annotations.NullMarked;
