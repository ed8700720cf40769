package org.calcitempc.internal.aggregate;

import org.calcitempc.internal.runtime.MemoryBudget;
import org.jspecify.annotations.Nullable;

/**
 * Numbers distinct tuples of codes 0, 1, 2 and so on, in the order in which they are added. A tuple
 * is read as the digits of one number, or of a few. If those numbers are few, they index an array.
 */
public final class CodeTable implements CodeNumbers {
  private final int[] domains;

  /** For each column, the word that it is a digit of. */
  private final int[] wordOf;

  private final int words;
  private final @Nullable TupleTable hashed;

  /** For each possible tuple, its number plus one, or 0. */
  private final int[] direct;

  private int size;

  /**
   * Creates a table.
   *
   * @param domains how many codes each column has
   * @param rows about how many tuples will be added or sought
   * @param distinct how many of them are likely to differ, if that is known
   */
  public CodeTable(int[] domains, long rows, int distinct, MemoryBudget memory) {
    this.domains = domains;
    wordOf = new int[domains.length];
    int word = 0;
    long product = 1;
    for (int column = 0; column < domains.length; column++) {
      if (product > Long.MAX_VALUE / Math.max(1, domains[column])) {
        word++;
        product = 1;
      }
      product *= Math.max(1, domains[column]);
      wordOf[column] = word;
    }
    words = word + 1;
    // A hash table takes eight ints or more for each tuple, so an array of as many is no waste.
    long room =
        Math.min(
            Math.min(4 * rows + 64, 1 << 28), Math.max(8L * distinct + 1, memory.available() / 16));
    boolean fits = words == 1 && product <= room && memory.tryReserve(Integer.BYTES * product);
    direct = new int[fits ? (int) product : 0];
    hashed = fits ? null : new TupleTable(words, memory);
  }

  /** Makes room at once for tuples that are likely distinct, if memory is plentiful. */
  public void expect(int tuples) {
    if (hashed != null) {
      hashed.expect(tuples);
    }
  }

  @Override
  public int size() {
    return hashed == null ? size : hashed.size();
  }

  @Override
  public int[] add(int[][] codes, int count) {
    if (hashed != null) {
      return hashed.add(pack(codes, count), count);
    }
    int[] places = places(codes, count);
    int[] numbers = new int[count];
    int next = size;
    for (int i = 0; i < count; i++) {
      int number = direct[places[i]];
      if (number == 0) {
        number = ++next;
        direct[places[i]] = number;
      }
      numbers[i] = number - 1;
    }
    size = next;
    return numbers;
  }

  /** As {@link #add}, but gives -1 for a new tuple. Any number of threads may find at once. */
  public int[] find(int[][] codes, int count) {
    if (hashed != null) {
      return hashed.find(pack(codes, count), count);
    }
    int[] places = places(codes, count);
    int[] numbers = new int[count];
    for (int i = 0; i < count; i++) {
      numbers[i] = direct[places[i]] - 1;
    }
    return numbers;
  }

  private int[] places(int[][] codes, int count) {
    if (codes.length == 1) {
      return codes[0];
    }
    int[] places = new int[count];
    for (int column = 0; column < codes.length; column++) {
      int[] digits = codes[column];
      int base = domains[column];
      for (int i = 0; i < count; i++) {
        places[i] = places[i] * base + digits[i];
      }
    }
    return places;
  }

  private long[][] pack(int[][] codes, int count) {
    long[][] packed = new long[words][count];
    for (int column = 0; column < codes.length; column++) {
      long[] word = packed[wordOf[column]];
      int[] digits = codes[column];
      long base = domains[column];
      for (int i = 0; i < count; i++) {
        word[i] = word[i] * base + digits[i];
      }
    }
    return packed;
  }
}
