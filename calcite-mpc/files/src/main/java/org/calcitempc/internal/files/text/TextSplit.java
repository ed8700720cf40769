package org.calcitempc.internal.files.text;

import com.google.common.collect.Lists;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** Consecutive blocks of a text file, read as one batch each. */
record TextSplit(Layout layout, List<ColumnFormat> all, List<Integer> columns, List<Block> blocks)
    implements Source.Split {

  /** Blocks that are read ahead are outside every budget. */
  private static final int MOST_AT_ONCE = 8;

  @Override
  public BatchStream open() {
    return open(Execution.inline());
  }

  /** Converts a block on each thread at a time. */
  BatchStream open(Execution execution) {
    if (blocks.isEmpty()) {
      return BatchStream.of(List.of());
    }
    InputStream in = openAtStart();
    List<BlockReader> readers =
        Stream.generate(() -> new BlockReader(layout, all, columns))
            .limit(Math.min(MOST_AT_ONCE, execution.threads()))
            .toList();
    Iterator<List<Block>> remaining = Lists.partition(blocks, readers.size()).iterator();
    Queue<Batch> ready = new ArrayDeque<>();
    return new BatchStream() {
      @Override
      public @Nullable Batch next() {
        if (ready.isEmpty() && remaining.hasNext()) {
          List<Supplier<Batch>> fetched = new ArrayList<>();
          for (Block block : remaining.next()) {
            BlockReader reader = readers.get(fetched.size());
            reader.fetch(in, block);
            fetched.add(() -> reader.convert(block));
          }
          ready.addAll(Parallel.map(execution, fetched, Supplier::get));
        }
        if (ready.isEmpty()) {
          close();
        }
        return ready.poll();
      }

      @Override
      public void close() {
        try {
          in.close();
        } catch (IOException e) {
          throw FileErrors.unreadable(layout.input().path(), e);
        }
      }
    };
  }

  private InputStream openAtStart() {
    try {
      return layout.input().open(blocks.get(0).offset());
    } catch (IOException e) {
      throw FileErrors.unreadable(layout.input().path(), e);
    }
  }
}
