/** Finds the multiway joins in a logical plan and replaces each with one node. */
@NullMarked
package org.calcitempc.internal.rules;

import org.jspecify.annotations.NullMarked;
