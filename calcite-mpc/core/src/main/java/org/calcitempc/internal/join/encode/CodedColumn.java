package org.calcitempc.internal.join.encode;

import org.calcitempc.internal.vector.Column;

/** A column of the query, whose value one variable's code determines. */
public sealed interface CodedColumn {
  int variable();

  Column.Kind kind();

  Column read(int[] codes);

  /** The variable's own value. */
  record Decoded(int variable, Domain domain, Column.Kind kind) implements CodedColumn {
    @Override
    public Column read(int[] codes) {
      return domain.values(codes, kind);
    }
  }

  /**
   * A column that is fetched last: the code is a position among its atom's rows.
   *
   * @param optional whether a code may be -1, for no row
   */
  record Fetched(int variable, Column column, AtomRows rows, boolean optional)
      implements CodedColumn {
    @Override
    public Column.Kind kind() {
      return column.kind();
    }

    @Override
    public Column read(int[] codes) {
      if (!optional) {
        return column.select(rows.at(codes));
      }
      int[] found = new int[codes.length];
      for (int i = 0; i < found.length; i++) {
        found[i] = codes[i] < 0 ? -1 : rows.row(codes[i]);
      }
      return column.selectOrNull(found);
    }
  }
}
