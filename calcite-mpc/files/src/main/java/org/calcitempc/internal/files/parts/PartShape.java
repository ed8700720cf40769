package org.calcitempc.internal.files.parts;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.MappedSplit;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/** Turns what a part holds into columns of its table. */
record PartShape(List<Origin> origins) implements MappedSplit.Mapping {
  /** Where a part has a column of the table. */
  sealed interface Origin extends Serializable {}

  /** A column of the file. */
  record Stored(int index, ColumnType from, ColumnType to) implements Origin {}

  /** A value in the file's path, or NULL for a column that the file lacks. */
  record Constant(@Nullable Serializable value, ColumnType type) implements Origin {
    /** Returns a column of one row. */
    Column column() {
      ColumnBuilder one = type.builder(1);
      one.add(value);
      return one.build();
    }
  }

  PartShape project(List<Integer> columns) {
    return new PartShape(columns.stream().map(origins::get).toList());
  }

  /** Returns the columns of the file that {@link #apply} takes. */
  List<Integer> reads() {
    return origins.stream()
        .flatMap(
            origin -> origin instanceof Stored stored ? Stream.of(stored.index()) : Stream.empty())
        .toList();
  }

  /** Returns what a zone of the file is in the columns of the table. */
  Zone apply(Zone zone) {
    return column -> {
      if (!(origins.get(column) instanceof Stored stored)) {
        return Zone.Extent.of(((Constant) origins.get(column)).column());
      }
      Zone.Extent own = zone.extent(stored.index());
      return own == null
          ? null
          : new Zone.Extent(
              Widening.convert(own.ends(), stored.from(), stored.to()), own.mayBeNull());
    };
  }

  @Override
  public Batch apply(Batch batch) {
    Iterator<Column> read = batch.columns().iterator();
    List<Column> columns = new ArrayList<>();
    for (Origin origin : origins) {
      if (origin instanceof Stored stored) {
        columns.add(Widening.convert(read.next(), stored.from(), stored.to()));
      } else if (origin instanceof Constant constant) {
        columns.add(constant.column().select(new int[batch.size()]));
      }
    }
    return new Batch(columns, batch.size());
  }
}
