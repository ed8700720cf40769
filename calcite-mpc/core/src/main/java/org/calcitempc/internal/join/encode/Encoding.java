package org.calcitempc.internal.join.encode;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Residual;
import org.calcitempc.internal.query.Term;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/**
 * Turns every column that a query reads into a variable with dense codes. The query's own variables
 * come first. After them come those that one atom carries: one for each other column that is
 * grouped by, and one for the row numbers of an atom whose other columns are read, so that those
 * are fetched last.
 */
public final class Encoding {
  private final JoinQuery query;
  private final List<Batch> sources;
  private final List<Selection> rows;
  private final Execution execution;

  /** By variable; null for row numbers. */
  private final List<@Nullable Domain> domains = new ArrayList<>();

  private final List<Integer> domainSizes = new ArrayList<>();
  private final BitSet inexact = new BitSet();
  private final Map<Column.Part, Codes> keyCodes = new HashMap<>();
  private final List<Map<Integer, Codes>> carried = new ArrayList<>();
  private final Map<Integer, Integer> rowVariables = new HashMap<>();
  private final Map<Integer, AtomRows> fetched = new HashMap<>();
  private final Map<Integer, Codes> rowNumbers = new HashMap<>();
  private final Map<ColumnRef, CodedColumn> decoded = new HashMap<>();

  /** The columns that are read and are no keys, and the expressions that stand in for some. */
  private final Map<Term, CodedColumn> payload = new HashMap<>();

  private Encoding(
      JoinQuery query, List<Batch> sources, List<Selection> rows, Execution execution) {
    this.query = query;
    this.sources = sources;
    this.rows = rows;
    this.execution = execution;
    query.atoms().forEach(atom -> carried.add(new TreeMap<>()));
  }

  /** Encodes the keys of the given rows of each atom. */
  public static Encoding of(
      JoinQuery query, List<Batch> sources, List<Selection> rows, Execution execution) {
    Encoding encoding = new Encoding(query, sources, rows, execution);
    encoding.encodeKeys();
    return encoding;
  }

  /** Takes sources without rows, and the domain that each variable's codes have elsewhere. */
  public static Encoding over(
      JoinQuery query, List<Batch> sources, List<Domain> domains, Execution execution) {
    Encoding encoding =
        new Encoding(
            query, sources, Collections.nCopies(query.atoms().size(), Selection.NONE), execution);
    domains.forEach(
        domain -> {
          encoding.domains.add(domain);
          encoding.domainSizes.add(domain.size());
        });
    sources.forEach(
        source ->
            source
                .columns()
                .forEach(
                    column ->
                        encoding.keyCodes.put(
                            new Column.Part(column, Selection.NONE), Codes.sequence(0))));
    return encoding;
  }

  /** Returns the rows of an atom's source that were encoded. */
  public Selection rows(int atom) {
    return rows.get(atom);
  }

  /**
   * Returns the columns that the rows of a relation with some variables stand for.
   *
   * @param atom the relation's, or -1
   */
  public List<CodedColumn> columns(int atom, List<Integer> variables) {
    Map<Object, CodedColumn> columns = new HashMap<>(payload);
    for (int index = 0; index < query.atoms().size(); index++) {
      for (Atom.Key key :
          atom < 0 || atom == index ? query.atoms().get(index).keys() : List.<Atom.Key>of()) {
        Column.Kind kind = column(new ColumnRef(index, key.column())).kind();
        columns.putIfAbsent(
            key.variable(), new CodedColumn.Decoded(key.variable(), domain(key.variable()), kind));
      }
    }
    return columns.values().stream()
        .filter(column -> variables.contains(column.variable()))
        .toList();
  }

  public int[] domainSizes() {
    return domainSizes.stream().mapToInt(size -> size).toArray();
  }

  /** Returns the code that each variable takes where its optional atom has no row. */
  public int[] paddings() {
    return domains.stream().mapToInt(domain -> domain == null ? -1 : domain.nullCode()).toArray();
  }

  public Domain domain(int variable) {
    return requireNonNull(domains.get(variable));
  }

  /** Returns the codes of one of an atom's keys. */
  public Codes codes(int atom, Atom.Key key) {
    return requireNonNull(keyCodes.get(member(new ColumnRef(atom, key.column()))));
  }

  /** Returns the codes of the variables that the terms encoded so far have given an atom. */
  public Map<Integer, Codes> carried(int atom) {
    return carried.get(atom);
  }

  public Value value(Term term) {
    return term instanceof Term.Computed computed
        ? new Value(fields(term.columns()), computed.expr(), computed.kind())
        : new Value(fields(term.columns()), null, column((ColumnRef) term).kind());
  }

  /** As {@link #value}, but rows in which a column's values are equal get one code. */
  public Value groupKey(Term term) {
    if (!(term instanceof ColumnRef ref)) {
      Value early = evaluate((Term.Computed) term);
      return early == null ? value(term) : early;
    }
    Column.Kind kind = column(ref).kind();
    if (isKey(ref) || decoded.containsKey(ref)) {
      return new Value(List.of(decode(ref)), null, kind);
    }
    Dictionary own = Dictionary.of(List.of(member(ref)), execution);
    int variable = carry(ref.atom(), own.domain(), own.domain().size(), own.codes().get(0));
    CodedColumn field = new CodedColumn.Decoded(variable, own.domain(), kind);
    decoded.put(ref, field);
    carries(ref, field);
    return new Value(List.of(field), null, kind);
  }

  /** Returns an expression of one required atom as a coded column, or null if it must be listed. */
  private @Nullable Value evaluate(Term.Computed term) {
    int[] atoms = term.columns().stream().mapToInt(ColumnRef::atom).distinct().toArray();
    if (query.atoms().size() == 1
        || atoms.length != 1
        || rows.get(atoms[0]).size() == 0
        || !query.atoms().get(atoms[0]).isRequired()) {
      return null;
    }
    Batch input =
        new Batch(
            term.columns().stream().map(this::column).toList(),
            column(term.columns().get(0)).size());
    Selection alive = rows.get(atoms[0]);
    List<Column> parts = new ArrayList<>(List.of(Column.ofNulls(term.kind(), 0)));
    for (int from = 0; from < alive.size(); from += Selection.VECTOR_SIZE) {
      execution.cancellation().check();
      Column part;
      try {
        part =
            term.expr()
                .evaluate(
                    input, alive.slice(from, Math.min(alive.size(), from + Selection.VECTOR_SIZE)));
      } catch (RuntimeException e) {
        // The row may join nothing. If it does join, listing it fails in the same way.
        return null;
      }
      execution.memory().reserve(part.bytes());
      parts.add(part);
    }
    Column keys = ColumnBuilder.concat(parts);
    Dictionary own =
        Dictionary.of(List.of(new Column.Part(keys, Selection.all(keys.size()))), execution);
    int variable = carry(atoms[0], own.domain(), own.domain().size(), own.codes().get(0));
    CodedColumn field = new CodedColumn.Decoded(variable, own.domain(), keys.kind());
    payload.put(term, field);
    return new Value(List.of(field), null, keys.kind());
  }

  public Check check(Residual residual) {
    Value test = new Value(fields(residual.columns()), residual.test(), Column.Kind.INT);
    return new Check.Holds(test, residual.mayFail());
  }

  /** An atom whose row is needed gives all these columns from it, so fewer variables are read. */
  private List<CodedColumn> fields(List<ColumnRef> refs) {
    BitSet byRow = new BitSet();
    refs.stream().filter(ref -> !isKey(ref)).forEach(ref -> byRow.set(ref.atom()));
    return refs.stream().map(ref -> byRow.get(ref.atom()) ? fetch(ref) : decode(ref)).toList();
  }

  /** Returns whether a column is a key whose value its code determines. */
  private boolean isKey(ColumnRef ref) {
    Atom atom = query.atoms().get(ref.atom());
    return atom.keys().stream()
        .anyMatch(
            key ->
                key.column() == ref.column()
                    && (!inexact.get(key.variable())
                        || atom.multiplicity() instanceof Atom.Multiplicity.Set));
  }

  private CodedColumn decode(ColumnRef ref) {
    return decoded.computeIfAbsent(
        ref,
        unused -> {
          Atom atom = query.atoms().get(ref.atom());
          Atom.Key key =
              atom.keys().stream()
                  .filter(k -> k.column() == ref.column())
                  .findFirst()
                  .orElseThrow();
          Domain domain = domain(key.variable());
          // Where an optional atom has no row, its column is NULL though the variable is not.
          int variable =
              atom.role() == Atom.Role.OPTIONAL
                  ? carry(ref.atom(), domain, domain.size(), codes(ref.atom(), key))
                  : key.variable();
          return new CodedColumn.Decoded(variable, domain, column(ref).kind());
        });
  }

  private CodedColumn fetch(ColumnRef ref) {
    int size = rows.get(ref.atom()).size();
    Codes numbers = rowNumbers.computeIfAbsent(size, Codes::sequence);
    int variable = rowVariables.computeIfAbsent(ref.atom(), a -> carry(a, null, size, numbers));
    boolean optional = query.atoms().get(ref.atom()).role() == Atom.Role.OPTIONAL;
    return carries(
        ref,
        new CodedColumn.Fetched(
            variable,
            column(ref),
            fetched.computeIfAbsent(ref.atom(), a -> new AtomRows(rows.get(a))),
            optional));
  }

  private CodedColumn carries(ColumnRef ref, CodedColumn field) {
    if (query.atoms().get(ref.atom()).keys().stream()
        .noneMatch(key -> key.column() == ref.column())) {
      payload.putIfAbsent(ref, field);
    }
    return field;
  }

  private Column column(ColumnRef ref) {
    return sources.get(query.atoms().get(ref.atom()).source()).column(ref.column());
  }

  private Column.Part member(ColumnRef ref) {
    return new Column.Part(column(ref), rows.get(ref.atom()));
  }

  private int carry(int atom, @Nullable Domain domain, int domainSize, Codes codes) {
    int variable = domains.size();
    domains.add(domain);
    domainSizes.add(domainSize);
    carried.get(atom).put(variable, codes);
    return variable;
  }

  /**
   * Variables share a dictionary if they share the rows of a column, so that a self-join can share
   * its tries, or if they are compared, so that their codes can be.
   */
  private void encodeKeys() {
    int[] family = new int[query.variables().size()];
    Arrays.setAll(family, x -> x);
    Map<Column.Part, Integer> variableOf = new LinkedHashMap<>();
    for (int atom = 0; atom < query.atoms().size(); atom++) {
      for (Atom.Key key : query.atoms().get(atom).keys()) {
        Column.Part member = member(new ColumnRef(atom, key.column()));
        merge(family, variableOf.computeIfAbsent(member, m -> key.variable()), key.variable());
      }
    }
    query.comparisons().forEach(c -> merge(family, c.left(), c.right()));
    Map<Integer, List<Column.Part>> families = new LinkedHashMap<>();
    variableOf.forEach(
        (m, x) -> families.computeIfAbsent(family[x], k -> new ArrayList<>()).add(m));
    List<Integer> ids = List.copyOf(families.keySet());
    List<Dictionary> dictionaries =
        Parallel.map(
            execution.forRows(8 * rows.stream().mapToLong(Selection::size).sum()),
            List.copyOf(families.values()),
            members -> Dictionary.of(members, execution));
    for (int x = 0; x < family.length; x++) {
      List<Column.Part> members = families.getOrDefault(family[x], List.of());
      Dictionary dictionary = members.isEmpty() ? null : dictionaries.get(ids.indexOf(family[x]));
      domains.add(dictionary == null ? null : dictionary.domain());
      domainSizes.add(dictionary == null ? 0 : dictionary.domain().size());
      for (int i = 0; dictionary != null && i < members.size(); i++) {
        keyCodes.put(members.get(i), dictionary.codes().get(i));
        // Equal doubles and objects may still differ, as 0.0 and -0.0 do, or 1.0 and 1.00.
        Column.Kind kind = members.get(i).column().kind();
        if (kind == Column.Kind.DOUBLE || kind == Column.Kind.OBJECT) {
          inexact.set(x);
        }
      }
    }
  }

  private static void merge(int[] family, int x, int y) {
    int from = family[x];
    int to = family[y];
    Arrays.setAll(family, z -> family[z] == from ? to : family[z]);
  }
}
