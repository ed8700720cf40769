package org.calcitempc.internal.files.text;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A value that a message may show, and where it stands.
 *
 * @param line counted from 0 at the start of its block
 */
record Example(int block, int line, String value) implements Serializable {
  /** Returns the same value, for blocks that are numbered from another one than 0. */
  Example after(int blocks) {
    return new Example(blocks + block, line, value);
  }

  /** Returns the one that comes first in the file. */
  static @Nullable Example first(@Nullable Example a, @Nullable Example b) {
    if (a == null || b == null) {
      return a == null ? b : a;
    }
    return a.block < b.block || (a.block == b.block && a.line <= b.line) ? a : b;
  }
}
