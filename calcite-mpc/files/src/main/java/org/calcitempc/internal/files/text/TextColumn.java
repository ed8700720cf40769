package org.calcitempc.internal.files.text;

import java.io.Serializable;
import org.calcitempc.internal.files.format.Field;

/**
 * How to read the fields of a column.
 *
 * @param mark the decimal mark of its numbers
 * @param order of its dates, where they do not say
 */
record TextColumn(Field field, char mark, DateScanner.Order order) implements Serializable {}
