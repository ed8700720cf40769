package org.calcitempc.internal.files.format;

import java.io.Serializable;

/** A column's name and type. */
public record Field(String name, ColumnType type) implements Serializable {
  /** The most columns that a file may have. */
  public static final int MAX_COUNT = 2_000;
}
