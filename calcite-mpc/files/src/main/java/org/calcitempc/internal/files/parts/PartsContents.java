package org.calcitempc.internal.files.parts;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.calcitempc.internal.files.format.Change;
import org.calcitempc.internal.files.format.ColumnCollector;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.Field;
import org.calcitempc.internal.files.format.MappedSplit;
import org.calcitempc.internal.files.format.Slices;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/** The files of a folder as one table, in the order of their names. */
public final class PartsContents implements Contents {
  private static final int MAX_REPORTED = 5;

  private final List<TablePart> parts;
  private final List<Field> fields;
  private final List<PartShape> shapes;
  private final List<BrokenPart> broken;

  /** The number of rows before each part, and then of all. */
  private final long[] firstRows;

  /**
   * A partition's file that cannot be read, perhaps because it is still being written. It fails
   * only the queries that its keys do not rule out.
   */
  private record BrokenPart(MpcException fault, Zone zone) {}

  /** Reads one file. */
  @FunctionalInterface
  public interface Opener {
    /** Takes the columns to read as text, if the format leaves their type open. */
    Contents open(Path file, List<String> asText);
  }

  private PartsContents(
      List<Field> fields, List<TablePart> parts, List<PartShape> shapes, List<BrokenPart> broken) {
    this.fields = fields;
    this.parts = parts;
    this.shapes = shapes;
    this.broken = broken;
    firstRows = new long[parts.size() + 1];
    for (int i = 0; i < parts.size(); i++) {
      firstRows[i + 1] = firstRows[i] + parts.get(i).contents().rows();
    }
  }

  public static Contents open(Path folder, List<Path> files, Opener opener, Execution execution) {
    if (files.isEmpty()) {
      throw new MpcException(folder + " holds no data file that is not empty");
    }
    Map<Path, MpcException> faults = new ConcurrentSkipListMap<>();
    Function<List<String>, List<TablePart>> read =
        texts ->
            Parallel.map(execution, files, file -> openPart(folder, file, opener, texts, faults))
                .stream()
                .flatMap(Optional::stream)
                .toList();
    List<TablePart> parts = read.apply(List.of());
    List<String> clashing = parts.isEmpty() ? List.of() : new PartMatcher(folder, parts).clashing();
    // As within one file, 007 in any part makes the whole column text, but NA does not.
    List<String> asText =
        clashing.isEmpty()
            ? clashing
            : new PartMatcher(folder, missingIn(parts, clashing)).clashing();
    List<String> typed = clashing.stream().filter(column -> !asText.contains(column)).toList();
    parts = missingIn(asText.isEmpty() ? parts : read.apply(asText), typed);
    // A cancellation is no fault of a file.
    execution.cancellation().check();
    if (parts.isEmpty()) {
      throw faults.values().iterator().next();
    }
    PartMatcher matcher = new PartMatcher(folder, parts);
    List<Field> fields =
        matcher.names().stream().map(name -> new Field(name, matcher.typeOf(name))).toList();
    parts.forEach(part -> faults.remove(part.name()));
    return new PartsContents(
        fields,
        parts,
        parts.stream().map(part -> matcher.shapeOf(part, fields)).toList(),
        faults.entrySet().stream()
            .map(fault -> new BrokenPart(fault.getValue(), matcher.zoneOf(fault.getKey(), fields)))
            .toList());
  }

  private static List<TablePart> missingIn(List<TablePart> parts, List<String> columns) {
    return parts.stream().map(part -> part.missingIn(columns)).toList();
  }

  /** Notes the fault of a file that has keys, and throws that of any other. */
  private static Optional<TablePart> openPart(
      Path folder, Path file, Opener opener, List<String> asText, Map<Path, MpcException> faults) {
    Path name = folder.relativize(file);
    try {
      return Optional.of(new TablePart(name, opener.open(file, asText)));
    } catch (MpcException e) {
      if (PartitionKeys.of(name).isEmpty()) {
        throw e;
      }
      faults.put(name, e);
      return Optional.empty();
    }
  }

  @Override
  public @Nullable Contents where(Predicate<Zone> wanted) {
    List<TablePart> keptParts = new ArrayList<>();
    List<PartShape> keptShapes = new ArrayList<>();
    List<BrokenPart> keptBroken = broken.stream().filter(part -> wanted.test(part.zone())).toList();
    for (int i = 0; i < parts.size(); i++) {
      TablePart part = parts.get(i);
      PartShape shape = shapes.get(i);
      Contents kept = part.contents().where(zone -> wanted.test(shape.apply(zone)));
      if (kept != null) {
        keptParts.add(part.with(kept));
        keptShapes.add(shape);
      }
    }
    if (keptParts.isEmpty() && keptBroken.isEmpty()) {
      return null;
    }
    return new PartsContents(fields, keptParts, keptShapes, keptBroken);
  }

  @Override
  public Optional<MpcException> fault() {
    return broken.stream().map(BrokenPart::fault).findFirst();
  }

  @Override
  public List<Field> fields() {
    return fields;
  }

  @Override
  public long rows() {
    return firstRows[parts.size()];
  }

  @Override
  public Map<String, String> format() {
    Map<String, String> format = new LinkedHashMap<>();
    format.put("parts", String.valueOf(parts.size()));
    for (TablePart part : parts) {
      part.contents()
          .format()
          .forEach((key, value) -> format.merge(key, value, (a, b) -> a.equals(b) ? a : "mixed"));
    }
    return format;
  }

  @Override
  public List<String> notes() {
    List<String> notes = new ArrayList<>();
    parts.forEach(
        part -> part.contents().notes().forEach(note -> notes.add(part.name() + ": " + note)));
    return shorten(notes, more -> "And " + Change.count(more, "more note"));
  }

  @Override
  public List<Change> changes() {
    List<Change> changes = new ArrayList<>();
    for (TablePart part : parts) {
      for (Change change : part.changes()) {
        changes.add(new Change("in " + part.name() + ", " + change.what(), change.setting()));
      }
    }
    return shorten(
        changes,
        more ->
            new Change(
                "made "
                    + Change.count(more, "more change")
                    + ", first "
                    + changes.get(MAX_REPORTED).what(),
                changes.get(MAX_REPORTED).setting()));
  }

  private static <T> List<T> shorten(List<T> all, IntFunction<T> summary) {
    return all.size() <= MAX_REPORTED + 1
        ? all
        : Stream.concat(
                all.stream().limit(MAX_REPORTED),
                Stream.of(summary.apply(all.size() - MAX_REPORTED)))
            .toList();
  }

  @Override
  public long heapBytes(int column) {
    long own = 0;
    for (int i = 0; i < parts.size(); i++) {
      if (shapes.get(i).origins().get(column) instanceof PartShape.Stored stored) {
        own += parts.get(i).contents().heapBytes(stored.index());
      }
    }
    return Math.max(own, fields.get(column).type().heapBytes(rows(), 0));
  }

  @Override
  public List<Column> load(List<Integer> columns, Execution execution) {
    List<ColumnCollector> collectors = ColumnCollector.of(fields, columns, rows());
    Parallel.forEach(
        execution,
        parts.size(),
        i -> {
          Contents part = parts.get(i).contents();
          PartShape shape = shapes.get(i).project(columns);
          List<Column> read =
              shape.reads().isEmpty() ? List.of() : part.load(shape.reads(), execution);
          ColumnCollector.put(
              collectors, (int) firstRows[i], shape.apply(new Batch(read, (int) part.rows())));
        });
    return Parallel.map(execution, collectors, ColumnCollector::build);
  }

  @Override
  public List<Source.Split> splits(List<Integer> columns, int wanted) {
    List<Source.Split> all = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      Contents part = parts.get(i).contents();
      PartShape shape = shapes.get(i).project(columns);
      int share = (int) Math.max(1, wanted * part.rows() / Math.max(1, rows()));
      all.addAll(MappedSplit.of(part.splits(shape.reads(), share), shape));
    }
    return Slices.of(all, wanted).stream().<Source.Split>map(ChainedSplit::new).toList();
  }
}
