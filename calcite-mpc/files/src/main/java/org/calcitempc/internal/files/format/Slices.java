package org.calcitempc.internal.files.format;

import java.util.ArrayList;
import java.util.List;

/** Divides the units of a file among splits. */
public final class Slices {
  private Slices() {}

  /** Returns between 1 and {@code wanted} consecutive runs of nearly equal length. */
  public static <T> List<List<T>> of(List<T> units, int wanted) {
    int count = Math.max(1, Math.min(wanted, units.size()));
    List<List<T>> slices = new ArrayList<>();
    for (long i = 0; i < count; i++) {
      int from = (int) (i * units.size() / count);
      int to = (int) ((i + 1) * units.size() / count);
      slices.add(List.copyOf(units.subList(from, to)));
    }
    return slices;
  }
}
