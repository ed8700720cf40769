package org.calcitempc.internal.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Names for things that must not share one, such as columns, JSON keys and files. */
public final class Names {
  private Names() {}

  /** Numbers each name that repeats an earlier one, in any letter case: a, a_2, a_3. */
  public static List<String> distinct(List<String> names) {
    Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    taken.addAll(names);
    Set<String> seen = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    List<String> distinct = new ArrayList<>();
    for (String name : names) {
      if (seen.add(name)) {
        distinct.add(name);
      } else {
        int number = 2;
        while (!taken.add(name + "_" + number)) {
          number++;
        }
        distinct.add(name + "_" + number);
      }
    }
    return distinct;
  }
}
