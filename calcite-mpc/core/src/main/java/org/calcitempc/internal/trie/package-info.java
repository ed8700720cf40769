/** Sorted-array tries over dense codes, and the intersection of their lists. */
@NullMarked
package org.calcitempc.internal.trie;

import org.jspecify.annotations.NullMarked;
