package org.calcitempc.internal.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Names for things that must not share one, such as columns, JSON keys and files. */
public final class Names {
  private Names() {}

  /**
   * Numbers each name that repeats in any letter case: a, a_2. Blank ones become c0, c1 and so on.
   */
  public static List<String> distinct(List<String> names) {
    Set<String> given = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    given.addAll(names);
    Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    List<String> distinct = new ArrayList<>();
    for (String name : names) {
      String stem = name.isEmpty() ? "c" + distinct.size() : name;
      String candidate = stem;
      for (int n = 2; taken.contains(candidate) || isAnothers(candidate, name, given); n++) {
        candidate = stem + "_" + n;
      }
      taken.add(candidate);
      distinct.add(candidate);
    }
    return distinct;
  }

  private static boolean isAnothers(String candidate, String own, Set<String> given) {
    return !candidate.equals(own) && given.contains(candidate);
  }
}
