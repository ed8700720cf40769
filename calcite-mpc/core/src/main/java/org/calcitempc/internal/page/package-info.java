/** Rows that wait in a temporary file as pages: the one way in which anything goes to disk. */
@NullMarked
package org.calcitempc.internal.page;

import org.jspecify.annotations.NullMarked;
