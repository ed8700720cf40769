package org.calcitempc.internal.page;

import com.google.common.primitives.ImmutableLongArray;
import com.google.common.primitives.Ints;
import java.util.Arrays;

/** Writes pages, each after its length, to blocks of a spill file. All but the last are full. */
final class BlockOutput {
  private final SpillFile file;
  private final ImmutableLongArray.Builder blocks = ImmutableLongArray.builder(1);

  /** It grows to a block, which most writers never fill. */
  private byte[] block = {};

  private int filled;
  private long flushed;

  BlockOutput(SpillFile file) {
    this.file = file;
  }

  long length() {
    return flushed + filled;
  }

  void put(byte[] page) {
    append(Ints.toByteArray(page.length));
    append(page);
  }

  /** Writes what is left, and returns the address of every block. */
  ImmutableLongArray finish() {
    if (filled > 0) {
      flush();
    }
    return blocks.build().trimmed();
  }

  private void append(byte[] bytes) {
    for (int done = 0; done < bytes.length; ) {
      int length = Math.min(bytes.length - done, file.blockSize() - filled);
      if (filled + length > block.length) {
        block =
            Arrays.copyOf(block, Math.min(file.blockSize(), Math.max(filled + length, 2 * filled)));
      }
      System.arraycopy(bytes, done, block, filled, length);
      done += length;
      filled += length;
      if (filled == file.blockSize()) {
        flush();
      }
    }
  }

  private void flush() {
    blocks.add(file.write(block, filled));
    flushed += filled;
    filled = 0;
  }
}
