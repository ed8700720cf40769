/**
 * Joins larger than memory, by the paper's external-memory algorithm: take so many servers that
 * each one's load fits, write what they receive to disk, and run them one after another.
 *
 * <p>{@link org.calcitempc.internal.spill.DiskJoin} is the way in.
 */
@NullMarked
package org.calcitempc.internal.spill;

import org.jspecify.annotations.NullMarked;
