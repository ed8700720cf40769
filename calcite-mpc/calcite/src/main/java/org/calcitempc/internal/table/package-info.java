/** How a table hands its columns to the join, and how the driver finds a folder of files. */
@NullMarked
package org.calcitempc.internal.table;

import org.jspecify.annotations.NullMarked;
