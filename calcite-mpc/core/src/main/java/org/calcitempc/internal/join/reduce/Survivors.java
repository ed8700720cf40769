package org.calcitempc.internal.join.reduce;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Selection;

/**
 * The rows of one atom that are still thought able to join. They stay in short vectors until the
 * end: a large array costs the collector more than the pass that fills it.
 */
final class Survivors {
  private static final int VECTORS_PER_TASK = 16;
  private static final int SAMPLE_SIZE = 256;

  /** Roughly the nanoseconds of work for which a second thread pays. */
  private static final double LEAST_PARALLEL_WORK = 100_000;

  private final Batch source;
  private final Selection initial;
  private final Execution execution;

  /** None is empty, and all but the last of a task are at least half full. */
  private List<Selection> vectors = new ArrayList<>();

  private int size;
  private long charged;

  Survivors(Batch source, Selection rows, Execution execution) {
    this.source = source;
    this.execution = execution;
    initial = rows;
    size = rows.size();
    split(rows);
  }

  Batch source() {
    return source;
  }

  List<Selection> vectors() {
    return vectors;
  }

  int size() {
    return size;
  }

  /** Returns the rows, which stay charged for. Nothing else may be asked afterwards. */
  Selection finish() {
    if (size == initial.size()) {
      return initial;
    }
    execution.memory().reserve(4L * size);
    Selection rows = Selection.concat(vectors.toArray(Selection[]::new));
    clear();
    return rows;
  }

  /** Estimates the share of the rows that a test would keep. */
  double passRate(UnaryOperator<Selection> test) {
    int count = Math.min(size, SAMPLE_SIZE);
    SplittableRandom random = new SplittableRandom(size);
    int[] sample = new int[count];
    int vector = 0;
    int before = 0;
    for (int i = 0; i < count; i++) {
      int position = i * (size / count) + random.nextInt(size / count);
      while (position - before >= vectors.get(vector).size()) {
        before += vectors.get(vector++).size();
      }
      sample[i] = vectors.get(vector).row(position - before);
    }
    return count == 0 ? 1 : (double) test.apply(Selection.of(sample)).size() / count;
  }

  /** Keeps the rows that pass a test, which takes about so many nanoseconds a row. */
  void keep(UnaryOperator<Selection> test, double cost) {
    Execution workers = size * cost < LEAST_PARALLEL_WORK ? execution.withThreads(1) : execution;
    int perTask = Math.max(1, Math.min(VECTORS_PER_TASK, vectors.size() / (4 * workers.threads())));
    List<List<Selection>> kept =
        Parallel.map(workers, Lists.partition(vectors, perTask), some -> keep(some, test));
    clear();
    kept.forEach(vectors::addAll);
    for (Selection vector : vectors) {
      size += vector.size();
      charged += bytes(vector);
    }
  }

  void keep(int[] rows) {
    clear();
    execution.memory().reserve(4L * rows.length);
    charged = 4L * rows.length;
    size = rows.length;
    split(Selection.of(rows));
  }

  void clear() {
    execution.memory().release(charged);
    charged = 0;
    size = 0;
    vectors = new ArrayList<>();
  }

  private List<Selection> keep(List<Selection> some, UnaryOperator<Selection> test) {
    List<Selection> kept = new ArrayList<>();
    List<Selection> few = new ArrayList<>();
    int waiting = 0;
    for (int i = 0; i < some.size(); i++) {
      Selection passed = test.apply(some.get(i));
      few.add(passed);
      waiting += passed.size();
      if (waiting > 0 && (waiting >= Selection.VECTOR_SIZE / 2 || i + 1 == some.size())) {
        boolean whole = few.size() == 1 && waiting >= Selection.VECTOR_SIZE / 2;
        kept.add(whole ? passed : Selection.concat(few.toArray(Selection[]::new)));
        few.clear();
        waiting = 0;
      }
    }
    execution.memory().reserve(kept.stream().mapToLong(Survivors::bytes).sum());
    return kept;
  }

  private void split(Selection rows) {
    for (int from = 0; from < size; from += Selection.VECTOR_SIZE) {
      vectors.add(rows.slice(from, from + Math.min(size - from, Selection.VECTOR_SIZE)));
    }
  }

  private static long bytes(Selection vector) {
    return vector.rows() == null ? 0 : 4L * vector.size();
  }
}
