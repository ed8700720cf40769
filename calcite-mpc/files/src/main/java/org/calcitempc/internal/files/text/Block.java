package org.calcitempc.internal.files.text;

import java.io.Serializable;
import java.util.zip.CRC32C;

/**
 * A run of whole rows in a text file.
 *
 * @param firstLine the number of its first line, from 1
 * @param checksum of its bytes, by which any later reader notices a changed file
 */
record Block(long offset, int length, long firstLine, int rows, int checksum)
    implements Serializable {

  Block withRows(int count) {
    return new Block(offset, length, firstLine, count, checksum);
  }

  static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
