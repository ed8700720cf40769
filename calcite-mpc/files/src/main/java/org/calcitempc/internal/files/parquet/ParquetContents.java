package org.calcitempc.internal.files.parquet;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.schema.Type;
import org.calcitempc.internal.files.format.Change;
import org.calcitempc.internal.files.format.ColumnCollector;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.Field;
import org.calcitempc.internal.files.format.LoadProgress;
import org.calcitempc.internal.files.format.Slices;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.files.output.ParquetOutput;
import org.calcitempc.internal.files.parquet.ParquetSplit.RowGroup;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.table.Names;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/** A Parquet file whose footer has been read. */
public final class ParquetContents implements Contents {

  private final String path;
  private final int fingerprint;
  private final List<ChosenColumn> chosen = new ArrayList<>();
  private final List<Field> fields;
  private final List<RowGroup> groups = new ArrayList<>();
  private final Map<String, Long> storedBytes = new HashMap<>();
  private final List<String> notes = new ArrayList<>();
  private final List<Change> changes = new ArrayList<>();
  private final List<ParquetColumn> ways = new ArrayList<>();

  /** For each of the groups. */
  private final List<Zone> zones = new ArrayList<>();

  private final long rows;

  private ParquetContents(
      String path, ParquetFileReader file, TimeTypes times, Cancellation cancellation) {
    this.path = path;
    fingerprint = RowGroupReader.fingerprint(file);
    chooseColumns(file.getFileMetaData(), times, new ColumnSurvey(path, file, cancellation));
    List<String> names = chosen.stream().map(ChosenColumn::name).toList();
    if (names.isEmpty() || names.size() > Field.MAX_COUNT) {
      throw new MpcException(
          "%s has %d flat columns, and needs between 1 and the limit of %d"
              .formatted(path, names.size(), Field.MAX_COUNT));
    }
    List<String> distinct = Names.distinct(names);
    fields =
        IntStream.range(0, names.size())
            .mapToObj(i -> new Field(distinct.get(i), chosen.get(i).type()))
            .toList();
    long total = 0;
    for (int index = 0; index < file.getRowGroups().size(); index++) {
      BlockMetaData group = file.getRowGroups().get(index);
      if (group.getRowCount() > 0) {
        groups.add(new RowGroup(index, total, group.getRowCount()));
        zones.add(zoneOf(group));
        total += group.getRowCount();
      }
      for (ColumnChunkMetaData chunk : group.getColumns()) {
        storedBytes.merge(
            chunk.getPath().toArray()[0], chunk.getTotalUncompressedSize(), Long::sum);
      }
    }
    rows = total;
  }

  /** Makes the contents of some of a file's groups. */
  private ParquetContents(ParquetContents file, int[] kept) {
    path = file.path;
    fingerprint = file.fingerprint;
    fields = file.fields;
    chosen.addAll(file.chosen);
    long total = 0;
    for (int i : kept) {
      RowGroup group = file.groups.get(i);
      groups.add(new RowGroup(group.index(), total, group.rows()));
      zones.add(file.zones.get(i));
      total += group.rows();
    }
    rows = total;
    file.storedBytes.forEach(
        (name, bytes) -> storedBytes.put(name, (long) ((double) bytes * rows / file.rows)));
  }

  private Zone zoneOf(BlockMetaData group) {
    Map<String, Statistics<?>> byName = new HashMap<>();
    group
        .getColumns()
        .forEach(chunk -> byName.put(chunk.getPath().toArray()[0], chunk.getStatistics()));
    @Nullable Statistics<?>[] chunks =
        chosen.stream().map(column -> byName.get(column.name())).toArray(Statistics<?>[]::new);
    long count = group.getRowCount();
    return column -> {
      Statistics<?> chunk = chunks[column];
      return chunk == null ? null : ChunkExtents.of(chunk, count, ways.get(column));
    };
  }

  private void chooseColumns(FileMetaData footer, TimeTypes times, ColumnSurvey survey) {
    List<String> leftOut = new ArrayList<>();
    for (Type field : footer.getSchema().getFields()) {
      String name = field.getName();
      List<ParquetColumn> candidates = ParquetColumn.candidates(field, times);
      if (candidates.isEmpty()) {
        notes.add("Left out column " + name + ", which is nested or has no SQL type");
        leftOut.add(name);
        continue;
      }
      ParquetColumn last = candidates.get(candidates.size() - 1);
      // Our writer marks all text and takes a timestamp's unit from its type, so neither is
      // guessed.
      boolean declared =
          ParquetOutput.wrote(footer.getKeyValueMetaData())
              && last.type().name() != ColumnType.Name.VARCHAR;
      ParquetColumn way = declared ? last : survey.choose(name, candidates);
      chosen.add(new ChosenColumn(name, way.type(), times));
      ways.add(way);
      if (way == last) {
        announce(
            "cut %s in column %s to milliseconds",
            survey.countLosses(name, way, Long.MAX_VALUE), name);
      }
      announce(
          "moved %s in column %s, infinite or outside the years "
              + (way.type().precision() == ColumnType.NANOS ? "1677 to 2262" : "1 to 9999")
              + ", to the nearer of those ends",
          survey.countOutside(name, way),
          name);
    }
    if (!leftOut.isEmpty()) {
      String what =
          "left out %s of a nested or unsupported type: %s"
              .formatted(Change.count(leftOut.size(), "column"), Change.list(leftOut));
      changes.add(new Change(what, null));
    }
  }

  private void announce(String template, long values, String column) {
    if (values > 0) {
      String what = template.formatted(Change.count(values, "value"), column);
      notes.add(Character.toUpperCase(what.charAt(0)) + what.substring(1));
      changes.add(new Change(what, null));
    }
  }

  public static Contents open(Path file, TimeTypes times, Cancellation cancellation)
      throws IOException {
    String path = file.toAbsolutePath().toString();
    try (ParquetFileReader reader = RowGroupReader.open(path)) {
      return new ParquetContents(path, reader, times, cancellation);
    }
  }

  @Override
  public List<Field> fields() {
    return fields;
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public Map<String, String> format() {
    return Map.of("format", "Parquet");
  }

  @Override
  public List<String> notes() {
    return List.copyOf(notes);
  }

  @Override
  public List<Change> changes() {
    return List.copyOf(changes);
  }

  @Override
  public @Nullable Contents where(Predicate<Zone> wanted) {
    int[] kept = IntStream.range(0, groups.size()).filter(i -> wanted.test(zones.get(i))).toArray();
    if (kept.length == groups.size()) {
      return this;
    }
    return kept.length == 0 ? null : new ParquetContents(this, kept);
  }

  @Override
  public long heapBytes(int column) {
    ChosenColumn way = chosen.get(column);
    return way.type().heapBytes(rows, storedBytes.getOrDefault(way.name(), 0L));
  }

  @Override
  public List<Column> load(List<Integer> columns, Execution execution) {
    List<ColumnCollector> collectors = ColumnCollector.of(fields, columns, rows);
    ParquetSplit whole = split(columns, groups);
    Queue<RowGroup> remaining = new ConcurrentLinkedQueue<>(groups);
    try (LoadProgress progress = new LoadProgress(Path.of(path), rows)) {
      Parallel.forEach(
          execution,
          Math.min(execution.threads(), groups.size()),
          worker -> {
            try (RowGroupReader reader = whole.reader()) {
              for (RowGroup group = remaining.poll(); group != null; group = remaining.poll()) {
                reader.seek(group.index());
                for (long done = 0; done < group.rows(); done += ParquetSplit.BATCH_ROWS) {
                  execution.cancellation().check();
                  int count = (int) Math.min(group.rows() - done, ParquetSplit.BATCH_ROWS);
                  Batch part = reader.read(count, whole.columns());
                  ColumnCollector.put(collectors, (int) (group.firstRow() + done), part);
                  progress.advance(count);
                }
              }
            } finally {
              remaining.clear();
            }
          });
    }
    return Parallel.map(execution, collectors, ColumnCollector::build);
  }

  @Override
  public List<Source.Split> splits(List<Integer> columns, int wanted) {
    return Slices.of(groups, wanted).stream()
        .<Source.Split>map(slice -> split(columns, slice))
        .toList();
  }

  private ParquetSplit split(List<Integer> columns, List<RowGroup> slice) {
    return new ParquetSplit(path, fingerprint, columns.stream().map(chosen::get).toList(), slice);
  }
}
