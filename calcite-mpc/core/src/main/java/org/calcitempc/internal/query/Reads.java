package org.calcitempc.internal.query;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.calcitempc.internal.vector.Column;

/** The columns whose values a query reads. */
public final class Reads {
  private Reads() {}

  public static Set<ColumnRef> of(Output output, List<Residual> tests) {
    Set<ColumnRef> read = new LinkedHashSet<>();
    output.terms().forEach(term -> read.addAll(term.columns()));
    tests.forEach(test -> read.addAll(test.columns()));
    return read;
  }

  /** Returns the residual predicates, and the conditions of every atom. */
  public static List<Residual> tests(JoinQuery query) {
    return Stream.concat(
            query.residuals().stream(),
            query.atoms().stream().flatMap(atom -> atom.conditions().stream()))
        .toList();
  }

  /**
   * Returns whether rows may be merged that are equal in a column, of which the output and some
   * tests are the only readers. Merging takes 1.0 for 1.00 and 0.0 for -0.0, as only groups do.
   */
  public static boolean allowMerging(
      ColumnRef column, Column.Kind kind, Output output, List<Residual> tests) {
    if (kind != Column.Kind.DOUBLE && kind != Column.Kind.OBJECT) {
      return true;
    }
    return output instanceof Output.Groups
        && output.terms().stream()
            .noneMatch(term -> term instanceof Term.Computed && term.columns().contains(column))
        && tests.stream().noneMatch(test -> test.columns().contains(column));
  }
}
