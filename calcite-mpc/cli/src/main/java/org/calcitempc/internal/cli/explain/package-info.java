/** Explaining a query or a join in words and pictures, as text or as a web page. */
@NullMarked
package org.calcitempc.internal.cli.explain;

import org.jspecify.annotations.NullMarked;
