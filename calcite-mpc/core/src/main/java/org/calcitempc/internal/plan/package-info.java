/** Plans as data, the strategies that make them from statistics, and the choice among them. */
@NullMarked
package org.calcitempc.internal.plan;

import org.jspecify.annotations.NullMarked;
