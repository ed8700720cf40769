package org.calcitempc.internal.plan.statistics;

import java.util.List;
import java.util.Optional;
import org.calcitempc.internal.plan.routing.KeyClasses;
import org.calcitempc.internal.plan.routing.KeyColumns;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.routing.RoutingKey;

/**
 * All that a strategy may know of one atom, in terms of its {@link
 * org.calcitempc.internal.plan.routing.KeyColumns}. Each question takes a scan or two and bounded
 * memory. With one server, only {@link #size} is asked, unless the strategy is {@code binary}.
 */
public interface Statistics {
  /** Returns the number of rows that will be routed. */
  long size();

  /**
   * Returns, for each routing key, its keys that at least {@code minDegree} rows hold. There are at
   * most 2^18 of them. Errors here cost balance only.
   */
  List<FrequentKeys> degrees(List<RoutingKey> keys, long minDegree);

  /**
   * Returns the sum of {@link ClassCounts#of} over all rows. It must miss no row, because a plan
   * leaves out the combinations that no row has.
   */
  ClassCounts classCounts(List<KeyClasses> classes);

  /** Returns whether two rows agree on the key's variables. An error here costs balance only. */
  boolean hasDuplicates(RoutingKey key);

  /**
   * Returns all rows if they are at hand, or else a uniform sample, from which the sizes of
   * intermediate results are estimated.
   */
  KeySample sample();

  /**
   * Returns the statistics of the atom with equal rows merged into one that carries their number;
   * or nothing, if there are none or the engine cannot merge them. An engine that can, is taken to
   * merge them within each cell of an intermediate result too. See {@link Plan#collapsed}.
   */
  default Optional<Statistics> collapsed() {
    return Optional.empty();
  }

  /**
   * Returns the most tuples that one of so many servers receives while the rows are {@link
   * #collapsed}.
   */
  default long mergeLoad(int servers) {
    return 0;
  }

  /** Returns the key that a variable has in a result for which this optional atom has no row. */
  default int nullKey(int variable) {
    return KeyColumns.NULL_KEY;
  }
}
