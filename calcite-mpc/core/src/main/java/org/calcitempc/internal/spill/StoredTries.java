package org.calcitempc.internal.spill;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Multimap;
import com.google.common.collect.Multimaps;
import java.nio.IntBuffer;
import java.util.BitSet;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.calcitempc.internal.join.index.Degrees;
import org.calcitempc.internal.join.index.Trie;
import org.calcitempc.internal.join.index.TrieBuilder;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;

/**
 * The tries of some buckets. Each is built once and written, and stays in memory while neighbouring
 * cells need it.
 */
final class StoredTries {
  private final Workspace space;
  private final Execution execution;

  /** The arrays of each trie that was not too large to build. */
  private final Map<Key, List<StoredRows>> written = new ConcurrentHashMap<>();

  private final Multimap<List<StoredRows>, Levels> built =
      Multimaps.newSetMultimap(new IdentityHashMap<>(), HashSet::new);
  private final Map<Key, Loaded> loaded = new ConcurrentHashMap<>();

  /** The column and the codes of each level, and whether equal rows count once. */
  record Levels(List<Integer> columns, List<KeyCodes> codes, boolean distinct) {
    int[] encode(Batch rows, int level) {
      return codes.get(level).encode(rows.column(columns.get(level)));
    }
  }

  /** A bucket's trie. */
  record Key(StoredRows rows, Levels levels) {}

  private record Loaded(Trie trie, MemoryBudget memory) {}

  StoredTries(Workspace space, Execution execution) {
    this.space = space;
    this.execution = execution;
  }

  /** Counts the codes of a column. */
  Degrees degrees(
      StoredRows rows, int column, KeyCodes codes, boolean sorted, MemoryBudget memory) {
    // More rows than an array holds are too many for memory, however much there is.
    memory.reserve(rows.rows() > Integer.MAX_VALUE - 8 ? Long.MAX_VALUE : 4L * codes.count());
    int[] perCode = new int[codes.count() + 1];
    scan(
        rows,
        batch -> {
          for (int code : codes.encode(batch.column(column))) {
            perCode[code]++;
          }
        });
    return Degrees.counted(perCode, (int) rows.rows(), sorted);
  }

  /** Builds and writes the tries of a route's buckets, unless that has been done. */
  void build(List<StoredRows> buckets, Levels levels) {
    if (!built.put(buckets, levels)) {
      return;
    }
    keep(List.of());
    List<Key> keys =
        buckets.stream()
            .filter(rows -> rows.rows() > 0)
            .map(rows -> new Key(rows, levels))
            .toList();
    long largest = keys.stream().mapToLong(key -> key.rows().rows()).max().orElse(0);
    long atOnce =
        execution.memory().available() / (4 * largest + 12L * levels.codes().get(0).count());
    Execution builders =
        execution.withThreads((int) Math.max(1, Math.min(atOnce, execution.threads())));
    Parallel.forEach(builders, keys.size(), i -> tryToWrite(keys.get(i)));
    // What failed beside another may fit alone.
    keys.forEach(this::tryToWrite);
  }

  private void tryToWrite(Key key) {
    if (written.containsKey(key)) {
      return;
    }
    try (MemoryBudget memory = execution.memory().child()) {
      Levels levels = key.levels();
      Degrees first =
          degrees(key.rows(), levels.columns().get(0), levels.codes().get(0), false, memory);
      TrieBuilder builder = new TrieBuilder(execution.withMemory(memory), levels.distinct());
      Trie trie =
          levels.columns().size() == 1
              ? builder.build(first)
              : builder.build(
                  first,
                  parts ->
                      scan(
                          key.rows(),
                          batch -> parts.accept(levels.encode(batch, 0), levels.encode(batch, 1))));
      written.put(key, trie.arrays().stream().map(this::write).toList());
    } catch (MemoryBudget.Exceeded ignored) {
      // The cells that need it will be divided.
    }
  }

  private StoredRows write(Column array) {
    RowWriter writer = new RowWriter(space.file(), List.of(array.kind()));
    writer.write(Batch.of(array));
    return writer.finish();
  }

  /**
   * Returns some tries, and drops the others from memory.
   *
   * @param intersected for each of them, the levels whose lists are worth keeping as bitmaps
   */
  List<Trie> load(List<Key> keys, IntFunction<BitSet> intersected) {
    keep(keys);
    List<Key> missing = keys.stream().distinct().filter(key -> !loaded.containsKey(key)).toList();
    Parallel.forEach(
        execution, missing.size(), i -> loaded.put(missing.get(i), read(missing.get(i))));
    // Bitmaps take only what is left once every trie is there.
    List<Key> distinct = keys.stream().distinct().toList();
    Parallel.forEach(
        execution,
        distinct.size(),
        i -> {
          Loaded one = requireNonNull(loaded.get(distinct.get(i)));
          IntStream.range(0, keys.size())
              .filter(atom -> keys.get(atom).equals(distinct.get(i)))
              .flatMap(atom -> intersected.apply(atom).stream())
              .forEach(level -> one.trie().indexLists(level, one.memory()));
        });
    return keys.stream().map(key -> requireNonNull(loaded.get(key)).trie()).toList();
  }

  private Loaded read(Key key) {
    List<StoredRows> arrays = written.get(key);
    MemoryBudget memory = execution.memory().child();
    try {
      memory.reserve(
          arrays == null ? Long.MAX_VALUE : arrays.stream().mapToLong(StoredRows::bytes).sum());
      Trie trie = Trie.of(requireNonNull(arrays).stream().map(this::read).toList());
      trie.indexRoot(memory);
      return new Loaded(trie, memory);
    } catch (RuntimeException e) {
      memory.close();
      throw e;
    }
  }

  /** Reads page by page, as all pages at once would take half as much memory again. */
  private Column read(StoredRows array) {
    if (array.kinds().get(0) != Column.Kind.INT) {
      return array.load().column(0);
    }
    IntBuffer values = IntBuffer.allocate((int) array.rows());
    scan(array, batch -> values.put(((IntColumn) batch.column(0)).values()));
    return IntColumn.of(values.array());
  }

  private void scan(StoredRows rows, Consumer<Batch> consumer) {
    rows.scan(
        space.file().blockSize(),
        batch -> {
          execution.cancellation().check();
          consumer.accept(batch);
        });
  }

  private void keep(List<Key> keys) {
    loaded.forEach(
        (key, one) -> {
          if (!keys.contains(key)) {
            one.memory().close();
          }
        });
    loaded.keySet().retainAll(keys);
  }

  /** Gives back the memory and the disk. */
  void free() {
    keep(List.of());
    written.values().forEach(arrays -> arrays.forEach(StoredRows::free));
    written.clear();
  }
}
