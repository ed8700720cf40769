package org.calcitempc.internal.files.format;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** A column's name and type. */
public record Field(String name, ColumnType type) implements Serializable {
  /** The most columns that a file may have. */
  public static final int MAX_COUNT = 2_000;

  /** Names blank columns {@code c0}, {@code c1}, ..., and numbers names that repeat in any case. */
  public static List<String> distinctNames(List<String> names) {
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
