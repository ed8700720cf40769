package org.calcitempc.internal.expr;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.TextColumn;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/**
 * A function of one column of text, computed once for each value of its dictionary that a row asks
 * for. A column whose texts do not repeat is left to the function itself.
 */
public final class PerValue implements Expr {
  private static final long serialVersionUID = 1L;

  /** Threads may be at work on batches with different pools. */
  private static final int MOST_POOLS = 8;

  private final int column;
  private final Expr function;
  private final Column.Kind kind;
  private transient volatile @Nullable List<PoolResults> recent;

  /**
   * Creates an expression.
   *
   * @param function deterministic, and of batches that have only the one column
   * @param kind the likely kind of its results
   */
  public PerValue(int column, Expr function, Column.Kind kind) {
    this.column = column;
    this.function = function;
    this.kind = kind;
  }

  @Override
  public Column evaluate(Batch input, Selection rows) {
    Column texts = input.column(column);
    PoolResults results = results(texts, rows);
    return results == null
        ? function.evaluate(Batch.of(texts), rows)
        : results.evaluate((TextColumn) texts, rows);
  }

  @Override
  public Selection filter(Batch input, Selection rows) {
    Column texts = input.column(column);
    PoolResults results = results(texts, rows);
    return results == null
        ? function.filter(Batch.of(texts), rows)
        : results.filter((TextColumn) texts, rows);
  }

  /** Returns what is known of a column's pool, once enough rows have come to pay for a table. */
  private @Nullable PoolResults results(Column any, Selection rows) {
    if (!(any instanceof TextColumn texts) || hasTextForEachRow(texts) || rows.size() == 0) {
      return null;
    }
    List<PoolResults> known = Objects.requireNonNullElse(recent, List.of());
    for (PoolResults results : known) {
      if (results.pool() == texts.pool()) {
        return results.isWorthwhile(texts, rows) ? results : null;
      }
    }
    PoolResults results = new PoolResults(texts.pool(), function, kind);
    recent = Stream.concat(Stream.of(results), known.stream()).limit(MOST_POOLS).toList();
    return results.isWorthwhile(texts, rows) ? results : null;
  }

  private static boolean hasTextForEachRow(TextColumn texts) {
    return texts.pool().size() > texts.size() / 2 && texts.pool().size() <= texts.size();
  }

  @Override
  public boolean mayPassIn(Zone zone) {
    return function.mayPassIn(zone.project(List.of(column)));
  }

  @Override
  public double cost(Batch input) {
    Column texts = input.column(column);
    double each = function.cost(Batch.of(texts));
    return texts instanceof TextColumn coded && coded.pool().size() <= texts.size() / 2
        ? 1 + (each + 5) * coded.pool().size() / texts.size()
        : each;
  }

  @Override
  public List<Expr> operands() {
    return List.of(new InputColumn(column));
  }
}
