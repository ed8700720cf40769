package org.calcitempc.internal.join.relation;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSortedMap;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.calcitempc.internal.aggregate.Counts;
import org.calcitempc.internal.join.encode.Check;
import org.calcitempc.internal.join.encode.Codes;
import org.calcitempc.internal.join.index.Degrees;
import org.calcitempc.internal.join.index.Trie;
import org.calcitempc.internal.join.index.TrieBuilder;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/** A bag of tuples as columns of dense codes: an atom's rows, or an intermediate result. */
public final class Relation {
  /** Required relations, and then the others in the order in which they are matched. */
  public static final Comparator<Relation> MATCHING_ORDER =
      Comparator.comparingInt(relation -> relation.isRequired() ? -1 : relation.atom());

  private final Catalog catalog;
  private final Origin origin;
  private final ImmutableSortedMap<Integer, Codes> columns;
  private final long @Nullable [] weights;
  private final int size;
  private final int[] variables;

  /**
   * What a relation stands for.
   *
   * @param atom its position among the query's atoms, or -1
   * @param conditions what a row must satisfy to match, if the atom is not required
   */
  public record Origin(int atom, Atom.Role role, List<Check> conditions) {
    /** The result of an earlier round. */
    public static final Origin INTERMEDIATE = new Origin(-1, Atom.Role.REQUIRED, List.of());
  }

  public Relation(
      Catalog catalog,
      Origin origin,
      Map<Integer, Codes> columns,
      long @Nullable [] weights,
      int size) {
    this.catalog = catalog;
    this.origin = origin;
    this.columns = ImmutableSortedMap.copyOf(columns);
    this.weights = weights;
    this.size = size;
    this.variables =
        this.columns.keySet().stream().mapToInt(x -> x).filter(catalog::isQueryVariable).toArray();
  }

  /** Returns the position of the query's atom that this is, or -1 for an intermediate result. */
  public int atom() {
    return origin.atom();
  }

  public Atom.Role role() {
    return origin.role();
  }

  public boolean isRequired() {
    return role() == Atom.Role.REQUIRED;
  }

  /** Returns whether results have its variables, as they have not those of a mere test. */
  public boolean binds() {
    return isRequired() || role() == Atom.Role.OPTIONAL;
  }

  /** Returns the same rows in another role, with no conditions. */
  public Relation as(Atom.Role role) {
    return new Relation(catalog, new Origin(atom(), role, List.of()), columns, weights, size);
  }

  /** Returns the same rows with their numbers as one more variable, which a catalog must have. */
  public Relation numbered(int variable, Catalog extended) {
    Map<Integer, Codes> all = new HashMap<>(columns);
    all.put(variable, Codes.sequence(size));
    return new Relation(extended, origin, all, weights, size);
  }

  public List<Check> conditions() {
    return origin.conditions();
  }

  public int size() {
    return size;
  }

  /** Returns the query's variables that the relation has, ascending. */
  public int[] variables() {
    return variables;
  }

  /** Returns a variable's code in each row. The atoms of a self-join share these arrays. */
  public int[] codes(int variable) {
    return requireNonNull(columns.get(variable)).all(catalog.execution().memory());
  }

  /** Returns a variable's code in some rows. */
  public int[] codes(int variable, Selection rows) {
    return requireNonNull(columns.get(variable)).at(rows);
  }

  /** Returns the code that a variable takes where this optional atom has no row. */
  public int padding(int variable) {
    return catalog.padding(variable);
  }

  public int domainSize(int variable) {
    return catalog.domainSize(variable);
  }

  /** Returns a variable's degrees if they have been counted, and else null. */
  public @Nullable Degrees counted(int variable) {
    return catalog.counted(requireNonNull(columns.get(variable)).listed());
  }

  /** Returns the number of rows that have each code of a variable. */
  public int[] degrees(int variable) {
    return catalog.degrees(variable, codes(variable)).perCode();
  }

  /** Returns whether rows carry more than their variables, so that equal keys must stay apart. */
  public boolean hasPayload() {
    return columns.size() > variables.length;
  }

  /** Returns the same bag with each distinct tuple once, weighted by its multiplicity. */
  public Relation collapse() {
    checkState(!hasPayload(), "rows with a payload cannot be merged");
    return merge(false);
  }

  /** Returns each distinct tuple, counting once. */
  public Relation distinct() {
    return merge(true);
  }

  /** Returns every variable: the query's, then those that the encoding added. */
  public List<Integer> allVariables() {
    return columns.keySet().asList();
  }

  public long @Nullable [] weights() {
    return weights;
  }

  private Relation merge(boolean distinct) {
    if (size == 0) {
      return this;
    }
    if (columns.isEmpty()) {
      long total = weights == null ? size : Arrays.stream(weights).reduce(0, Counts::add);
      return new Relation(catalog, origin, columns, distinct ? null : new long[] {total}, 1);
    }
    TrieBuilder builder = new TrieBuilder(catalog.execution(), distinct);
    int[][] codes = allVariables().stream().map(this::codes).toArray(int[][]::new);
    int first = columns.firstKey();
    Trie trie =
        codes.length <= 2 && weights == null && catalog.domainSize(first) <= 4L * size
            ? builder.build(codes, catalog.degrees(first, codes[0]))
            : builder.build(codes, weights);
    int count = trie.size(trie.depth() - 1);
    if (count == size && !(distinct && weights != null)) {
      return this;
    }
    catalog
        .execution()
        .memory()
        .reserve(count * (4L * columns.size() + (distinct ? 0 : Long.BYTES)));
    Map<Integer, Codes> merged = new TreeMap<>();
    int[][] arrays = trie.columns();
    columns.keySet().forEach(variable -> merged.put(variable, Codes.of(arrays[merged.size()])));
    return new Relation(catalog, origin, merged, trie.weights(), count);
  }
}
