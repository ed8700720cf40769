package org.calcitempc.internal.join.relation;

import java.util.Arrays;
import java.util.List;
import org.calcitempc.internal.aggregate.Counts;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a relation that one server receives. Fragments with the same codes, the same {@code
 * rows} array and the same range share one trie.
 *
 * @param rows row numbers, of which those from {@code from} up to {@code to} are meant; null for
 *     the numbers themselves
 * @param keysOnly whether this is only a filter: each distinct key counts once, with no payload
 */
public record Fragment(
    Relation relation, int @Nullable [] rows, int from, int to, boolean keysOnly) {

  /** Returns the whole of a relation. */
  public static Fragment of(Relation relation) {
    return new Fragment(relation, null, 0, relation.size(), false);
  }

  public int size() {
    return to - from;
  }

  public boolean isWhole() {
    return rows == null && size() == relation.size();
  }

  /** Returns the variables that the fragment binds, ascending. */
  public List<Integer> variables() {
    List<Integer> all = relation.allVariables();
    return keysOnly ? all.subList(0, relation.variables().length) : all;
  }

  /** Returns a value that is equal for the columns of fragments only if they are the same. */
  public List<Object> identify(int variable) {
    return List.of(relation.codes(variable), rows == null ? "all" : rows, from, to);
  }

  /** Returns a variable's codes; a copy, unless the fragment is whole. */
  public int[] codes(int variable) {
    int[] all = relation.codes(variable);
    if (isWhole()) {
      return all;
    }
    int[] codes = new int[size()];
    for (int i = 0; i < codes.length; i++) {
      codes[i] = all[row(i)];
    }
    return codes;
  }

  /** Returns whether a variable's codes never descend. */
  public boolean isSorted(int variable) {
    for (int start = 0; start < size(); start += Selection.VECTOR_SIZE - 1) {
      int[] codes =
          relation.codes(variable, rows(start, Math.min(size(), start + Selection.VECTOR_SIZE)));
      int signs = 0;
      for (int i = 1; i < codes.length; i++) {
        signs |= codes[i] - codes[i - 1];
      }
      if (signs < 0) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns the position after the last row that has the code of a given one, if they are sorted.
   */
  public int endOfRun(int variable, int position) {
    int code = relation.codes(variable, rows(position, position + 1))[0];
    int low = position + 1;
    for (int high = size(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (relation.codes(variable, rows(middle, middle + 1))[0] == code) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public long @Nullable [] weights() {
    long[] all = keysOnly ? null : relation.weights();
    if (all == null) {
      return null;
    }
    long[] weights = new long[size()];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = all[row(i)];
    }
    return weights;
  }

  /** Returns what a fragment that binds no variable multiplies its cell's results by. */
  public long totalWeight() {
    long[] weights = weights();
    long total = keysOnly ? 1 : weights == null ? size() : 0;
    for (int i = 0; weights != null && i < weights.length; i++) {
      total = Counts.add(total, weights[i]);
    }
    return total;
  }

  /** Returns the relation's rows at a range of positions in this fragment. */
  public Selection rows(int start, int end) {
    return rows == null
        ? Selection.range(from + start, from + end)
        : Selection.of(Arrays.copyOfRange(rows, from + start, from + end));
  }

  /** Returns the relation's row at a position in this fragment. */
  public int row(int index) {
    return rows == null ? from + index : rows[from + index];
  }
}
