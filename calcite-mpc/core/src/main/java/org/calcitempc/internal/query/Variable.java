package org.calcitempc.internal.query;

import java.io.Serializable;

/**
 * A set of columns that must be equal. They are all of one kind, except that {@code INT} and {@code
 * LONG} may mix. Doubles are equal as numbers, and NaN equals NaN. Decimals are equal whatever
 * their scale. Other objects compare by {@code equals}.
 *
 * @param nullMatches whether NULL is a value like any other, as in {@code IS NOT DISTINCT FROM};
 *     otherwise a row with NULL in one of the columns joins nothing
 */
public record Variable(String name, boolean nullMatches) implements Serializable {}
