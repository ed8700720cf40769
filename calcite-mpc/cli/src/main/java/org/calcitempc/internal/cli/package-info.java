/** The {@code mpc} command: a class per subcommand, and what they share. */
@NullMarked
package org.calcitempc.internal.cli;

import org.jspecify.annotations.NullMarked;
