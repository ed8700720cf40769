package org.calcitempc.internal.query;

import java.io.Serializable;

/** A column of an atom's source. */
public record ColumnRef(int atom, int column) implements Serializable {}
