package org.calcitempc.sqltests.differential;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Random sorts, windows, set operations and recursions over more rows than a small budget holds.
 */
final class LongResults {
  private LongResults() {}

  static Query random(Dice dice, Function<Dice, Relation> table) {
    Relation first = table.apply(dice.fork());
    Relation second = table.apply(dice.fork());
    List<Term> terms = new ArrayList<>(first.columns());
    terms.add(dice.pick(second.columns()));
    List<String> names = IntStream.range(0, terms.size()).mapToObj(i -> "o" + i).toList();
    String rows =
        "w(%s) AS (SELECT %s FROM %s %s JOIN %s ON %s = %s)"
            .formatted(
                String.join(", ", names),
                terms.stream().map(Term::sql).collect(joining(", ")),
                first.sql(),
                dice.oneOf("LEFT", "FULL"),
                second.sql(),
                first.columns().get(1),
                second.columns().get(1));
    // With every column in the order, rows that tie are equal.
    String order =
        Lists.reverse(names).stream()
            .map(name -> name + dice.oneOf(" NULLS LAST", " NULLS FIRST", " DESC NULLS LAST"))
            .collect(joining(", ", "ORDER BY ", ""));
    String all = "WITH " + rows + " SELECT ";
    return switch (dice.below(7)) {
      case 0 -> new Query(all + "* FROM w " + order + dice.oneOf("", " LIMIT 40 OFFSET 500"), true);
      case 1, 2, 3 ->
          new Query(all + "w.*, " + window(dice, dice.pick(names), order) + " FROM w", false);
      case 4, 5 -> {
        String operator = dice.oneOf("UNION", "INTERSECT", "INTERSECT ALL", "EXCEPT", "EXCEPT ALL");
        yield new Query(
            all + "* FROM w " + operator + " SELECT * FROM w WHERE MOD(o0, 3) = 0", false);
      }
      default ->
          new Query(
              "WITH RECURSIVE %s, r AS (SELECT * FROM w UNION SELECT MOD(o0 + 1, 3), %s FROM r) SELECT * FROM r"
                  .formatted(rows, String.join(", ", names.subList(1, names.size()))),
              false);
    };
  }

  private static String window(Dice dice, String value, String order) {
    String partition = dice.oneOf("", "", "PARTITION BY o0 ", "PARTITION BY o1 IS NULL ");
    if (dice.chance(35)) {
      String call =
          dice.oneOf("ROW_NUMBER()", "DENSE_RANK()", "NTILE(7)", "LAG($)", "LEAD($, 300)");
      return "%s OVER (%s%s)".formatted(call.replace("$", value), partition, order);
    }
    String call =
        dice.oneOf("SUM(o0)", "COUNT($)", "COUNT(DISTINCT $)", "MIN($)", "MAX($)", "LAST_VALUE($)");
    return "%s OVER (%s%s ROWS BETWEEN %s PRECEDING AND %s FOLLOWING)"
        .formatted(
            call.replace("$", value),
            partition,
            order,
            dice.oneOf("UNBOUNDED", "2", "400"),
            dice.oneOf("UNBOUNDED", "0", "90"));
  }
}
