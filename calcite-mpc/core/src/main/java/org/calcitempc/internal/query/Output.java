package org.calcitempc.internal.query;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a join returns. A column that is passed through keeps its kind. */
public sealed interface Output extends Serializable {

  /** The given columns, possibly none, of every result row. */
  record Rows(List<ColumnRef> columns) implements Output {
    public Rows {
      columns = List.copyOf(columns);
    }
  }

  /**
   * One row per group: its keys, then its aggregates. Keys compare as a {@link Variable}'s columns
   * do, and NULLs form a group. Without keys there is exactly one row, even for an empty join.
   */
  record Groups(List<ColumnRef> keys, List<Aggregate> aggregates) implements Output {
    public Groups {
      keys = List.copyOf(keys);
      aggregates = List.copyOf(aggregates);
    }
  }

  /**
   * An aggregate with SQL's meaning.
   *
   * @param argument null for {@code COUNT(*)}
   */
  record Aggregate(Function function, @Nullable ColumnRef argument) implements Serializable {
    public static final Aggregate COUNT_ALL = new Aggregate(Function.COUNT, null);
  }

  /** The aggregate functions. An average is a sum over a count. */
  enum Function {
    /** A {@code LONG} column. A count that does not fit is an error. */
    COUNT,
    /** {@code DOUBLE} for doubles; for integers and decimals, an exact {@code BigDecimal}. */
    SUM,
    /** Of the argument's kind. Objects must be comparable. */
    MIN,
    /** Of the argument's kind. Objects must be comparable. */
    MAX
  }
}
