package org.calcitempc.internal.portable;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.query.Residual;

/** The columns whose values a query reads. */
final class Reads {
  private Reads() {}

  static Set<ColumnRef> of(Output output, List<Residual> residuals) {
    Set<ColumnRef> read = new LinkedHashSet<>();
    map(
        output,
        ref -> {
          read.add(ref);
          return ref;
        });
    residuals.forEach(residual -> read.addAll(residual.columns()));
    return read;
  }

  /** Returns the same output of other columns. */
  static Output map(Output output, UnaryOperator<ColumnRef> move) {
    if (output instanceof Output.Groups groups) {
      return new Output.Groups(
          groups.keys().stream().map(move).toList(),
          groups.aggregates().stream().map(aggregate -> map(aggregate, move)).toList());
    }
    return new Output.Rows(((Output.Rows) output).columns().stream().map(move).toList());
  }

  private static Output.Aggregate map(Output.Aggregate aggregate, UnaryOperator<ColumnRef> move) {
    ColumnRef argument = aggregate.argument();
    return argument == null
        ? aggregate
        : new Output.Aggregate(aggregate.function(), move.apply(argument));
  }
}
