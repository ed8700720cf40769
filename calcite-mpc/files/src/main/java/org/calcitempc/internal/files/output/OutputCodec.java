package org.calcitempc.internal.files.output;

import com.google.common.io.Files;
import io.airlift.compress.snappy.SnappyCompressor;
import io.airlift.compress.zstd.ZstdOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.zip.GZIPOutputStream;

/** How a whole text file, or each page of a Parquet file, is compressed. All are pure Java. */
enum OutputCodec {
  UNCOMPRESSED,
  GZIP,
  ZSTD,
  /** Only for pages. */
  SNAPPY;

  private static final int BUFFER_BYTES = 1 << 16;

  /** Returns the compression that a file's last extension names. */
  static OutputCodec of(Path file) {
    return switch (Files.getFileExtension(file.toString()).toLowerCase(Locale.ROOT)) {
      case "gz" -> GZIP;
      case "zst" -> ZSTD;
      default -> UNCOMPRESSED;
    };
  }

  /** Returns a file's name without the extension of its compression, if it has one. */
  static String withoutExtension(Path file) {
    String name = String.valueOf(file.getFileName());
    return of(file) == UNCOMPRESSED ? name : Files.getNameWithoutExtension(name);
  }

  /** Returns a stream whose closing ends the compressed data, and leaves the target open. */
  OutputStream compressing(OutputStream target) throws IOException {
    OutputStream kept = new KeptOpen(target);
    return switch (this) {
      case UNCOMPRESSED -> kept;
      case GZIP -> new GZIPOutputStream(kept, BUFFER_BYTES);
      case ZSTD -> new ZstdOutputStream(kept);
      case SNAPPY -> throw new IllegalStateException("Snappy compresses only pages");
    };
  }

  byte[] compress(byte[] page) throws IOException {
    if (this == SNAPPY) {
      SnappyCompressor snappy = new SnappyCompressor();
      byte[] room = new byte[snappy.maxCompressedLength(page.length)];
      return Arrays.copyOf(room, snappy.compress(page, 0, page.length, room, 0, room.length));
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = compressing(bytes)) {
      out.write(page);
    }
    return bytes.toByteArray();
  }

  /** Passes bytes on, but not its closing. */
  private static final class KeptOpen extends FilterOutputStream {
    KeptOpen(OutputStream target) {
      super(target);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      out.write(bytes, offset, length);
    }

    @Override
    public void close() throws IOException {
      flush();
    }
  }
}
