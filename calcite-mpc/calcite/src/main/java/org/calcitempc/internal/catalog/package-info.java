/** The views and tables that SQL creates, which last as long as their connection. */
@NullMarked
package org.calcitempc.internal.catalog;

import org.jspecify.annotations.NullMarked;
