package org.calcitempc.internal.jdbc;

import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.List;
import java.util.function.Supplier;
import org.apache.calcite.avatica.Meta;
import org.jspecify.annotations.Nullable;

/** A chain of warnings whose texts are asked for late, as reading a file may still add to them. */
final class Warnings {
  private Supplier<List<String>> source;
  private List<String> texts = List.of();
  private @Nullable SQLWarning first;

  Warnings(Supplier<List<String>> source) {
    this.source = source;
  }

  /** Returns the warnings about the files that a plan reads. */
  static Warnings of(Meta.Signature plan) {
    return new Warnings(PreparedPlan.tablesOf(plan)::warnings);
  }

  synchronized @Nullable SQLWarning first() throws SQLException {
    List<String> now = Errors.checked(source::get);
    if (!now.equals(texts)) {
      texts = now;
      first = null;
      for (String text : now) {
        SQLWarning warning = new SQLWarning(text, "01000");
        if (first == null) {
          first = warning;
        } else {
          first.setNextWarning(warning);
        }
      }
    }
    return first;
  }

  synchronized void clear() {
    source = List::of;
  }
}
