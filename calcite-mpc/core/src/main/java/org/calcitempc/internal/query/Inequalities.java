package org.calcitempc.internal.query;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.calcitempc.internal.query.Comparison.Operator;

/** Reasons about comparisons between variables. */
public final class Inequalities {
  private Inequalities() {}

  /**
   * Returns the comparisons with all that they imply. From a &lt; b and b &lt; c, the triangle's
   * third atom gets a &lt; c, which halves it and lets it share the trie of the other two.
   */
  public static List<Comparison> closure(List<Comparison> comparisons) {
    List<Comparison> result = new ArrayList<>();
    Map<List<Integer>, Comparison> ordered = new LinkedHashMap<>();
    for (Comparison comparison : comparisons) {
      if (comparison.operator() == Operator.NOT_EQUAL) {
        result.add(comparison);
      } else {
        add(ordered, comparison);
      }
    }
    for (int via : comparisons.stream().mapToInt(Comparison::left).distinct().toArray()) {
      List<Comparison> above = ordered.values().stream().filter(c -> c.left() == via).toList();
      for (Comparison below : ordered.values().stream().filter(c -> c.right() == via).toList()) {
        for (Comparison next : above) {
          if (below.left() != next.right()) {
            Operator operator = stricter(below, next).operator();
            add(ordered, new Comparison(below.left(), operator, next.right()));
          }
        }
      }
    }
    result.addAll(ordered.values());
    return result;
  }

  private static void add(Map<List<Integer>, Comparison> ordered, Comparison comparison) {
    ordered.merge(
        List.of(comparison.left(), comparison.right()), comparison, Inequalities::stricter);
  }

  private static Comparison stricter(Comparison a, Comparison b) {
    return a.operator() == Operator.LESS ? a : b;
  }
}
