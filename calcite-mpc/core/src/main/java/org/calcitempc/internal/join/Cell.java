package org.calcitempc.internal.join;

import java.util.List;

/** What one server joins in one step. */
public record Cell(List<Fragment> fragments) {
  long size() {
    long size = 0;
    for (Fragment fragment : fragments) {
      size += fragment.size();
    }
    return size;
  }

  boolean isEmpty() {
    return fragments.stream().anyMatch(fragment -> fragment.size() == 0);
  }

  /** Returns the variables of each fragment. Cells of one shape are joined in one order. */
  List<List<Integer>> shape() {
    return fragments.stream().map(Fragment::variables).toList();
  }
}
