package org.calcitempc.internal.dataflow;

import com.google.common.primitives.ImmutableLongArray;
import java.io.Serializable;

/** What each server received in one round. Both arrays are indexed by server. */
public record RoundLoad(ImmutableLongArray tuples, ImmutableLongArray bytes)
    implements Serializable {

  /** Returns the most tuples that one server received. */
  public long max() {
    return tuples.stream().max().orElse(0);
  }

  /** Returns this load and another, which these servers receive in turn. */
  public RoundLoad plus(RoundLoad other) {
    return new RoundLoad(plus(tuples, other.tuples), plus(bytes, other.bytes));
  }

  private static ImmutableLongArray plus(ImmutableLongArray own, ImmutableLongArray other) {
    long[] sums = own.toArray();
    for (int server = 0; server < other.length(); server++) {
      sums[server % sums.length] += other.get(server);
    }
    return ImmutableLongArray.copyOf(sums);
  }

  public long total() {
    return tuples.stream().sum();
  }
}
