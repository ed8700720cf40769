package org.calcitempc.internal.files.text;

import com.google.common.io.ByteStreams;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.ZipException;

/**
 * The frames of a Zstandard file (RFC 8878) that hold data. The decompressor refuses the skippable
 * ones that pzstd and seekable files have, and takes a file that breaks off early in a frame for
 * whole.
 */
final class ZstdFrames extends InputStream {
  private static final int MAGIC = 0xFD2FB528;
  private static final int SKIPPABLE_MAGIC = 0x184D2A50;
  private static final int RUN_LENGTH_BLOCK = 1;

  private final InputStream in;

  /** A header that was read, and is yet to be handed on. */
  private ByteBuffer header = ByteBuffer.allocate(0);

  /** The bytes between that header and the next. */
  private int body;

  private boolean inFrame;
  private boolean hasChecksum;

  ZstdFrames(InputStream in) {
    this.in = in;
  }

  /** Returns whether four bytes are how a frame starts. */
  static boolean starts(byte[] head) {
    int magic = littleEndian(head);
    return head.length == Integer.BYTES && (magic == MAGIC || isSkippable(magic));
  }

  private static boolean isSkippable(int magic) {
    return (magic & ~0xF) == SKIPPABLE_MAGIC;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (!header.hasRemaining() && body == 0) {
      if (inFrame) {
        readBlockHeader();
      } else if (!readFrameHeader()) {
        return -1;
      }
    }
    if (header.hasRemaining()) {
      int count = Math.min(length, header.remaining());
      header.get(into, offset, count);
      return count;
    }
    int count = in.read(into, offset, Math.min(length, body));
    if (count < 0) {
      throw new EOFException();
    }
    body -= count;
    return count;
  }

  /** Returns false at the end of the file. */
  private boolean readFrameHeader() throws IOException {
    byte[] magic = in.readNBytes(Integer.BYTES);
    while (starts(magic) && isSkippable(littleEndian(magic))) {
      long size = Integer.toUnsignedLong(littleEndian(take(Integer.BYTES)));
      // A file lets itself be skipped past its end.
      if (ByteStreams.exhaust(ByteStreams.limit(in, size)) < size) {
        throw new EOFException();
      }
      magic = in.readNBytes(Integer.BYTES);
    }
    if (magic.length == 0) {
      return false;
    }
    if (!starts(magic)) {
      throw magic.length < Integer.BYTES
          ? new EOFException()
          : new ZipException("no frame starts here");
    }
    byte descriptor = take(1)[0];
    boolean singleSegment = (descriptor & 0x20) != 0;
    int sizeFlag = descriptor >> 6 & 3;
    int windowBytes = singleSegment ? 0 : 1;
    int dictionaryBytes = 1 << (descriptor & 3) >> 1;
    int sizeBytes = sizeFlag > 0 || singleSegment ? 1 << sizeFlag : 0;
    header = ByteBuffer.allocate(Integer.BYTES + 1).put(magic).put(descriptor).flip();
    body = windowBytes + dictionaryBytes + sizeBytes;
    hasChecksum = (descriptor & 4) != 0;
    inFrame = true;
    return true;
  }

  private void readBlockHeader() throws IOException {
    header = ByteBuffer.wrap(take(3));
    int bits = littleEndian(header.array());
    inFrame = (bits & 1) == 0;
    body = (bits >> 1 & 3) == RUN_LENGTH_BLOCK ? 1 : bits >> 3;
    body += !inFrame && hasChecksum ? Integer.BYTES : 0;
  }

  private byte[] take(int count) throws IOException {
    byte[] bytes = new byte[count];
    ByteStreams.readFully(in, bytes);
    return bytes;
  }

  private static int littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(Arrays.copyOf(bytes, Integer.BYTES))
        .order(ByteOrder.LITTLE_ENDIAN)
        .getInt();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
