package org.calcitempc.internal.files.text;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.ColumnBuilder;

/** Reads blocks of a surveyed file into columns, for one thread. */
final class BlockReader {
  private final Layout layout;
  private final Tokenizer row;
  private final FieldReader[] readers;
  private byte[] bytes = {};

  BlockReader(Layout layout, List<ColumnFormat> all, List<Integer> columns) {
    this.layout = layout;
    row = new Tokenizer(layout.dialect());
    readers =
        columns.stream()
            .map(i -> new FieldReader(layout, i, all.get(i)))
            .toArray(FieldReader[]::new);
  }

  /** Takes a block's bytes from a stream that stands at its start. */
  void fetch(InputStream in, Block block) {
    if (bytes.length < block.length() + Swar.PADDING) {
      bytes = new byte[block.length() + block.length() / 16 + Swar.PADDING];
    }
    try {
      if (in.readNBytes(bytes, 0, block.length()) < block.length()) {
        throw FileErrors.changed(layout.input().path());
      }
    } catch (IOException e) {
      throw FileErrors.unreadable(layout.input().path(), e);
    }
  }

  /** Converts the block last fetched. */
  Batch convert(Block block) {
    if (Block.checksum(bytes, block.length()) != block.checksum()) {
      throw FileErrors.changed(layout.input().path());
    }
    ColumnBuilder[] out = new ColumnBuilder[readers.length];
    Arrays.setAll(out, i -> readers[i].type().builder(block.rows()));
    row.reset(bytes, 0, block.length(), true);
    try {
      for (int index = 0; index < block.rows() && layout.nextRow(row); index++) {
        for (int i = 0; i < readers.length; i++) {
          readers[i].read(row, out[i]);
        }
      }
    } catch (RowFault fault) {
      throw layout.error(fault, block.firstLine());
    }
    return new Batch(Arrays.stream(out).map(ColumnBuilder::build).toList(), block.rows());
  }
}
