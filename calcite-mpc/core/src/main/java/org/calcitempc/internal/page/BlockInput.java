package org.calcitempc.internal.page;

import com.google.common.primitives.ImmutableLongArray;
import com.google.common.primitives.Ints;

/** Reads the pages that a {@link BlockOutput} wrote, a block at a time. */
public final class BlockInput {
  private final SpillFile file;
  private final ImmutableLongArray blocks;
  private final byte[] block;
  private long unread;
  private int next;
  private int at;
  private int end;

  BlockInput(SpillFile file, ImmutableLongArray blocks, long length) {
    this.file = file;
    this.blocks = blocks;
    unread = length;
    block = new byte[(int) Math.min(length, file.blockSize())];
  }

  public boolean hasPage() {
    return unread > 0 || at < end;
  }

  public byte[] page() {
    return take(Ints.fromByteArray(take(Integer.BYTES)));
  }

  private byte[] take(int count) {
    byte[] bytes = new byte[count];
    for (int done = 0; done < count; ) {
      if (at == end) {
        at = 0;
        end = (int) Math.min(unread, block.length);
        file.read(blocks.get(next++), block, 0, end);
        unread -= end;
      }
      int length = Math.min(count - done, end - at);
      System.arraycopy(block, at, bytes, done, length);
      at += length;
      done += length;
    }
    return bytes;
  }
}
