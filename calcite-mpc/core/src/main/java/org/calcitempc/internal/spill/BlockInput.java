package org.calcitempc.internal.spill;

import com.google.common.primitives.ImmutableLongArray;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Reads what a {@link BlockOutput} wrote, a block at a time. */
final class BlockInput {
  private final SpillFile file;
  private final ImmutableLongArray blocks;
  private final ByteBuffer buffer;
  private long unread;
  private int next;

  BlockInput(SpillFile file, ImmutableLongArray blocks, long length) {
    this.file = file;
    this.blocks = blocks;
    unread = length;
    int capacity = (int) Math.min(length, file.blockSize() + Long.BYTES);
    buffer = ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN).flip();
  }

  boolean hasRemaining() {
    return unread > 0 || buffer.hasRemaining();
  }

  int getByte() {
    require(1);
    return buffer.get();
  }

  long getCount() {
    long count = 0;
    for (int shift = 0, piece = -1; piece < 0; shift += 7) {
      piece = getByte();
      count |= (piece & 0x7FL) << shift;
    }
    return count;
  }

  long getLong() {
    require(Long.BYTES);
    return buffer.getLong();
  }

  void getInts(int[] values, int from, int to) {
    int i = from;
    while (i < to) {
      require(Integer.BYTES);
      int at = buffer.position();
      int end = Math.min(to, i + buffer.remaining() / Integer.BYTES);
      for (; i < end; i++, at += Integer.BYTES) {
        values[i] = buffer.getInt(at);
      }
      buffer.position(at);
    }
  }

  byte[] getBytes() {
    byte[] bytes = new byte[(int) getCount()];
    int done = 0;
    while (done < bytes.length) {
      require(1);
      int length = Math.min(bytes.length - done, buffer.remaining());
      buffer.get(bytes, done, length);
      done += length;
    }
    return bytes;
  }

  private void require(int bytes) {
    if (buffer.remaining() < bytes) {
      int kept = buffer.compact().position();
      int length = (int) Math.min(unread, file.blockSize());
      file.read(blocks.get(next++), buffer.array(), kept, length);
      unread -= length;
      buffer.position(0).limit(kept + length);
    }
  }
}
