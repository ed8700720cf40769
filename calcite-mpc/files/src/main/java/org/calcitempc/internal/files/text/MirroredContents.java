package org.calcitempc.internal.files.text;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.files.format.Change;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.Field;
import org.calcitempc.internal.files.format.MappedSplit;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.DoubleColumn;
import org.calcitempc.internal.vector.Source;

/**
 * A symmetric matrix: the entries that are written, and the mirror images of those off the
 * diagonal.
 */
final class MirroredContents implements Contents {
  private final Contents written;
  private final MatrixMarket.Symmetry symmetry;
  private final Triangles triangles;

  MirroredContents(Contents written, MatrixMarket.Symmetry symmetry, FirstPass pass) {
    this.written = written;
    this.symmetry = symmetry;
    List<Cluster.RemoteTask<Triangles>> counts = new ArrayList<>();
    for (Source.Split split : written.splits(List.of(0, 1), pass.slots())) {
      counts.add(cancellation -> count(split, cancellation));
    }
    List<Triangles> counted = pass.run(counts, Triangles.class);
    triangles =
        new Triangles(
            counted.stream().mapToLong(Triangles::below).sum(),
            counted.stream().mapToLong(Triangles::above).sum());
  }

  /** How many entries are on either side of the diagonal. */
  private record Triangles(long below, long above) implements Serializable {}

  private static Triangles count(Source.Split split, Cancellation cancellation) {
    long below = 0;
    long above = 0;
    try (BatchStream stream = split.open()) {
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        cancellation.check();
        for (int row = 0; row < batch.size(); row++) {
          long distance =
              Column.integer(batch.column(0), row) - Column.integer(batch.column(1), row);
          below += distance > 0 ? 1 : 0;
          above += distance < 0 ? 1 : 0;
        }
      }
    }
    return new Triangles(below, above);
  }

  private static int[] offDiagonal(Batch entries) {
    return IntStream.range(0, entries.size())
        .filter(
            row -> Column.integer(entries.column(0), row) != Column.integer(entries.column(1), row))
        .toArray();
  }

  @Override
  public List<Field> fields() {
    return written.fields();
  }

  @Override
  public long rows() {
    return written.rows() + triangles.below() + triangles.above();
  }

  @Override
  public Map<String, String> format() {
    return written.format();
  }

  @Override
  public List<String> notes() {
    String note = "The file holds half of a symmetric matrix; the table has both directions";
    return Stream.concat(Stream.of(note), written.notes().stream()).toList();
  }

  @Override
  public List<Change> changes() {
    if (triangles.below() == 0 || triangles.above() == 0) {
      return written.changes();
    }
    String what =
        "mirrored the entries of both sides of the diagonal, %d below and %d above, so a pair that is written both ways counts twice"
            .formatted(triangles.below(), triangles.above());
    return Stream.concat(written.changes().stream(), Stream.of(new Change(what, null))).toList();
  }

  @Override
  public long heapBytes(int column) {
    return 2 * written.heapBytes(column);
  }

  @Override
  public List<Column> load(List<Integer> columns, Execution execution) {
    Mirror mirror = new Mirror(columns, symmetry);
    return mirror
        .apply(new Batch(written.load(mirror.reads(), execution), (int) written.rows()))
        .columns();
  }

  @Override
  public List<Source.Split> splits(List<Integer> columns, int wanted) {
    Mirror mirror = new Mirror(columns, symmetry);
    return MappedSplit.of(written.splits(mirror.reads(), wanted), mirror);
  }

  /** Puts each mirror image right after its entry, so that the order does not depend on batches. */
  private record Mirror(List<Integer> columns, MatrixMarket.Symmetry symmetry)
      implements MappedSplit.Mapping {
    List<Integer> reads() {
      return Stream.concat(Stream.of(0, 1), columns.stream()).distinct().toList();
    }

    @Override
    public Batch apply(Batch entries) {
      int[] mirrored = offDiagonal(entries);
      int size = entries.size() + mirrored.length;
      List<Column> result = new ArrayList<>();
      for (int column : columns) {
        Column own = entries.column(reads().indexOf(column));
        Column image = column < 2 ? entries.column(1 - column) : own;
        ColumnBuilder out = new ColumnBuilder(own.kind().union(image.kind()), size);
        int next = 0;
        for (int row = 0; row < entries.size(); row++) {
          out.add(own, row);
          if (next < mirrored.length && mirrored[next] == row) {
            next++;
            addImage(image, row, symmetry.negates(column), out);
          }
        }
        result.add(out.build());
      }
      return new Batch(result, size);
    }

    private static void addImage(Column column, int row, boolean negated, ColumnBuilder out) {
      if (!negated || column.isNull(row)) {
        out.add(column, row);
      } else if (column instanceof DoubleColumn reals) {
        out.addDouble(0.0 - reals.values()[row]);
      } else {
        out.addLong(Math.negateExact(Column.integer(column, row)));
      }
    }
  }
}
