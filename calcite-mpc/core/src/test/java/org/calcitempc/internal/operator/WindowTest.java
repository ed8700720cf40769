package org.calcitempc.internal.operator;

import static org.calcitempc.internal.operator.RandomRows.THREADS;
import static org.calcitempc.internal.operator.RandomRows.canonical;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.SortKey;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Compares each window function with its definition, applied to one row at a time. */
class WindowTest {
  private static final int VALUE = 0;
  private static final int PART = 1;
  private static final int KEY = 2;
  private static final int COUNT = 3;
  private static final int BEHIND = 4;
  private static final int AHEAD = 5;
  private static final int WIDTH = 6;

  private static final List<Frame.Bound> OFFSETS =
      List.of(
          Frame.Fixed.ROW,
          Frame.Fixed.PEERS,
          new Frame.Rows(COUNT, true),
          new Frame.Rows(COUNT, false),
          new Frame.Value(KEY, BEHIND),
          new Frame.Value(KEY, AHEAD));

  @Test
  void functionsHaveTheirDefinitions() {
    for (int seed = 0; seed < 200; seed++) {
      check(seed, seed == 0 ? 10_000 : seed % 70, seed == 0 ? 1000 : 1 + seed % 3);
    }
  }

  /** A window with every function, and what they are defined by. */
  record Trial(
      Window window,
      List<List<@Nullable Object>> rows,
      Frame frame,
      int count,
      List<Definition> definitions) {}

  /** Returns a random window, whose keys and offsets grow with a scale. */
  static Trial random(RandomRows data, int size, int partitions, int scale) {
    Random random = data.random;
    int count = 1 + random.nextInt(random.nextBoolean() ? 3 : 40 * scale);
    SortKey key = data.key(KEY);
    int reach = (key.descending() ? -1 : 1) * random.nextInt(12 * scale);
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (List<@Nullable Object> value : data.rows(size)) {
      Integer k = random.nextInt(10) == 0 ? null : random.nextInt(30 * scale);
      Integer behind = k == null ? null : k - reach;
      Integer ahead = k == null ? null : k + reach;
      rows.add(Arrays.asList(value.get(0), random.nextInt(partitions), k, count, behind, ahead));
    }
    Frame frame =
        new Frame(
            random.nextInt(4) == 0 ? Frame.Fixed.FIRST : OFFSETS.get(random.nextInt(6)),
            random.nextInt(4) == 0 ? Frame.Fixed.LAST : OFFSETS.get(random.nextInt(6)));
    Column.Kind kind = data.kinds.get(0);
    Map<WindowFunction, Definition> functions = functions(frame, random.nextBoolean(), kind);
    List<Column.Kind> kinds = new ArrayList<>(Collections.nCopies(WIDTH, Column.Kind.INT));
    kinds.set(VALUE, kind);
    Window window =
        new Window(
            data.source(kinds, rows),
            List.of(PART),
            List.of(key),
            List.copyOf(functions.keySet()),
            kinds,
            THREADS);
    return new Trial(window, rows, frame, count, List.copyOf(functions.values()));
  }

  private static void check(int seed, int size, int partitions) {
    Trial trial = random(new RandomRows(seed, 1), size, partitions, 1);
    SortKey key = trial.window.order().get(0);

    List<List<@Nullable Object>> expected = new ArrayList<>();
    canonical(trial.rows).stream()
        .sorted(RandomRows.order(List.of(new SortKey(PART, false, false), key)))
        .collect(Collectors.groupingBy(r -> r.get(PART), LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (part, members) -> {
              for (int row = 0; row < members.size(); row++) {
                Place place = new Place(members, row, key, trial.frame, trial.count);
                List<@Nullable Object> result = new ArrayList<>(members.get(row));
                trial.definitions.forEach(definition -> result.add(definition.of(place)));
                expected.add(result);
              }
            });
    assertEquals(
        canonical(expected), RandomRows.read(trial.window), "seed " + seed + ", " + trial.frame);
  }

  private static Map<WindowFunction, Definition> functions(
      Frame frame, boolean skip, Column.Kind kind) {
    Map<WindowFunction, Definition> all = new LinkedHashMap<>();
    all.put(Ranking.ROW_NUMBER, p -> p.row + 1);
    all.put(Ranking.RANK, p -> p.where(i -> p.compare(i, KEY) < 0).count() + 1);
    all.put(
        Ranking.DENSE_RANK,
        p -> p.where(i -> p.compare(i, KEY) <= 0).map(r -> r.get(KEY)).distinct().count());
    all.put(
        Ranking.PERCENT_RANK,
        p -> (double) p.where(i -> p.compare(i, KEY) < 0).count() / Math.max(1, p.rows.size() - 1));
    all.put(
        Ranking.CUME_DIST,
        p -> (double) p.where(i -> p.compare(i, KEY) <= 0).count() / p.rows.size());
    all.put(
        Ranking.ntile(COUNT),
        p -> IntStream.range(0, p.rows.size()).map(i -> i % p.count + 1).sorted().toArray()[p.row]);
    all.put(
        Navigation.shift(VALUE, COUNT, true, OptionalInt.of(VALUE), skip),
        p -> at(p.values(i -> i > p.row, skip), p.count - 1, p.rows.get(p.row).get(VALUE)));
    all.put(
        Navigation.shift(VALUE, COUNT, false, OptionalInt.empty(), skip),
        p -> at(p.values(i -> i < p.row, skip), -p.count, null));
    all.put(Navigation.first(VALUE, frame, skip), p -> at(p.framed(skip), 0, null));
    all.put(Navigation.last(VALUE, frame, skip), p -> at(p.framed(skip), -1, null));
    all.put(Navigation.nth(VALUE, COUNT, frame, skip), p -> at(p.framed(skip), p.count - 1, null));
    OptionalInt value = OptionalInt.of(VALUE);
    all.put(
        new FrameAggregate(Output.Function.COUNT, OptionalInt.empty(), frame),
        p -> p.framed(false).size());
    all.put(new FrameAggregate(Output.Function.COUNT, value, frame), p -> p.framed(true).size());
    all.put(
        new FrameAggregate(Output.Function.MIN, value, frame),
        p -> at(p.framed(true).stream().sorted().toList(), 0, null));
    all.put(
        new FrameAggregate(Output.Function.MAX, value, frame),
        p -> at(p.framed(true).stream().sorted().toList(), -1, null));
    all.put(DistinctAggregate.count(VALUE, frame), p -> Set.copyOf(p.framed(true)).size());
    if (kind != Column.Kind.TEXT) {
      all.put(
          DistinctAggregate.sum(VALUE, frame),
          p -> sum(p.framed(true).stream().distinct().toList()));
      all.put(new FrameAggregate(Output.Function.SUM, value, frame), p -> sum(p.framed(true)));
    }
    return all;
  }

  /** Returns an element, counted from the end if its index is negative. */
  private static @Nullable Object at(List<?> values, int index, @Nullable Object fallback) {
    int position = index < 0 ? values.size() + index : index;
    return position >= 0 && position < values.size() ? values.get(position) : fallback;
  }

  private static @Nullable Object sum(List<?> values) {
    return values.stream()
        .map(Object.class::cast)
        .reduce(
            (a, b) -> a instanceof Double x ? x + (Double) b : ((BigDecimal) a).add((BigDecimal) b))
        .orElse(null);
  }

  interface Definition {
    @Nullable Object of(Place place);
  }

  /** A row among the sorted rows of its partition. */
  record Place(List<List<@Nullable Object>> rows, int row, SortKey key, Frame frame, int count) {
    /** Compares another row's key with a column of this row. */
    int compare(int other, int column) {
      return RandomRows.order(List.of(key))
          .compare(rows.get(other), Collections.nCopies(WIDTH, rows.get(row).get(column)));
    }

    Stream<List<@Nullable Object>> where(IntPredicate test) {
      return IntStream.range(0, rows.size()).filter(test).mapToObj(rows::get);
    }

    List<?> values(IntPredicate test, boolean skipNulls) {
      return where(test).map(r -> r.get(VALUE)).filter(v -> v != null || !skipNulls).toList();
    }

    List<?> framed(boolean skipNulls) {
      return values(i -> side(i, frame.start()) >= 0 && side(i, frame.end()) <= 0, skipNulls);
    }

    private int side(int other, Frame.Bound bound) {
      if (bound instanceof Frame.Rows offset) {
        return other - row + (offset.preceding() ? count : -count);
      }
      if (bound instanceof Frame.Value value) {
        return compare(other, value.limit());
      }
      return switch ((Frame.Fixed) bound) {
        case FIRST -> 1;
        case LAST -> -1;
        case ROW -> other - row;
        case PEERS -> compare(other, KEY);
      };
    }
  }
}
