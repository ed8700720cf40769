package org.calcitempc.internal.spill;

import com.google.common.primitives.ImmutableLongArray;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Writes numbers and bytes to blocks of a spill file, all but the last of which are full. */
final class BlockOutput {
  private final SpillFile file;
  private final int blockSize;
  private final ImmutableLongArray.Builder blocks = ImmutableLongArray.builder(1);

  /** A little longer than a block, so that no number has to be put in halves. */
  private final ByteBuffer buffer;

  private long flushed;

  BlockOutput(SpillFile file) {
    this.file = file;
    blockSize = file.blockSize();
    buffer = ByteBuffer.allocate(blockSize + Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
  }

  long length() {
    return flushed + buffer.position();
  }

  void putByte(int value) {
    buffer.put((byte) value);
    flushIfFull();
  }

  /** Puts a number that is not negative, in fewer bytes the smaller it is. */
  void putCount(long count) {
    long rest = count;
    for (; rest >= 0x80; rest >>>= 7) {
      putByte((int) rest | 0x80);
    }
    putByte((int) rest);
  }

  void putLong(long value) {
    buffer.putLong(value);
    flushIfFull();
  }

  /** Puts the values of {@code rows[from..to)}. */
  void putInts(int[] values, int[] rows, int from, int to) {
    int i = from;
    while (i < to) {
      int at = buffer.position();
      int end = Math.min(to, i + (blockSize - at + Integer.BYTES - 1) / Integer.BYTES);
      for (; i < end; i++, at += Integer.BYTES) {
        buffer.putInt(at, values[rows[i]]);
      }
      buffer.position(at);
      flushIfFull();
    }
  }

  /** Puts the length of an array, and then its bytes. */
  void putBytes(byte[] bytes) {
    putCount(bytes.length);
    int done = 0;
    while (done < bytes.length) {
      int length = Math.min(bytes.length - done, blockSize - buffer.position());
      buffer.put(bytes, done, length);
      done += length;
      flushIfFull();
    }
  }

  /** Writes what is left, and returns the address of every block. */
  ImmutableLongArray finish() {
    if (buffer.position() > 0) {
      blocks.add(file.write(buffer.array(), buffer.position()));
    }
    return blocks.build().trimmed();
  }

  private void flushIfFull() {
    if (buffer.position() >= blockSize) {
      blocks.add(file.write(buffer.array(), blockSize));
      flushed += blockSize;
      buffer.flip().position(blockSize).compact();
    }
  }
}
