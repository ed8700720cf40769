/**
 * What the driver adds to a Calcite connection: options, cached plans, results and system tables.
 */
@NullMarked
package org.calcitempc.internal.jdbc;

import org.jspecify.annotations.NullMarked;
