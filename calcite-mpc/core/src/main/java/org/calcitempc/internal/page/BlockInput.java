package org.calcitempc.internal.page;

import com.google.common.primitives.ImmutableLongArray;
import com.google.common.primitives.Ints;

/** Reads the pages that a {@link BlockOutput} wrote, a block at a time. */
public final class BlockInput {
  private final SpillFile file;
  private final ImmutableLongArray blocks;
  private final long length;
  private final byte[] block;

  /** The block that is in memory. */
  private int loaded = -1;

  private long offset;

  BlockInput(SpillFile file, ImmutableLongArray blocks, long length) {
    this.file = file;
    this.blocks = blocks;
    this.length = length;
    block = new byte[(int) Math.min(length, file.blockSize())];
  }

  public boolean hasPage() {
    return offset < length;
  }

  /** Goes to where a page starts. */
  void seek(long start) {
    offset = start;
  }

  public byte[] page() {
    return take(Ints.fromByteArray(take(Integer.BYTES)));
  }

  private byte[] take(int count) {
    byte[] bytes = new byte[count];
    for (int done = 0; done < count; ) {
      int number = (int) (offset / file.blockSize());
      long start = (long) number * file.blockSize();
      int size = (int) Math.min(length - start, block.length);
      if (number != loaded) {
        file.read(blocks.get(number), block, 0, size);
        loaded = number;
      }
      int at = (int) (offset - start);
      int taken = Math.min(count - done, size - at);
      System.arraycopy(block, at, bytes, done, taken);
      offset += taken;
      done += taken;
    }
    return bytes;
  }
}
