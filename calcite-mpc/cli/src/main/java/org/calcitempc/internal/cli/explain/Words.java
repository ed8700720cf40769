package org.calcitempc.internal.cli.explain;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.calcitempc.internal.query.Hypergraph;

/** Numbers and names as people read them. */
public final class Words {
  private Words() {}

  /** Returns a count such as {@code 1,234}, rounding an estimate. */
  public static String number(double value) {
    return String.format(Locale.ROOT, value < 1e15 ? "%,.0f" : "%.2e", value);
  }

  /** Returns {@code 1 row} or {@code 2 rows}. */
  public static String count(long count, String noun) {
    return number(count) + " " + noun + (count == 1 ? "" : "s");
  }

  static String ratio(double value) {
    return String.format(Locale.ROOT, "%.2f", value);
  }

  static String bytes(long bytes) {
    List<String> units = List.of("KiB", "MiB", "GiB", "TiB");
    int power = Math.min(units.size(), (63 - Long.numberOfLeadingZeros(bytes)) / 10);
    return power == 0
        ? bytes + " B"
        : String.format(
            Locale.ROOT, "%.1f %s", bytes / Math.pow(1024, power), units.get(power - 1));
  }

  public static List<String> variables(Hypergraph query, Collection<Integer> variables) {
    return variables.stream().map(query.variables()::get).toList();
  }
}
