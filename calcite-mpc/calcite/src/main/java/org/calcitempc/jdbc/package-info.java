/** The JDBC driver for {@code jdbc:mpc:} URLs. */
@NullMarked
package org.calcitempc.jdbc;

import org.jspecify.annotations.NullMarked;
