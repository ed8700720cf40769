package org.calcitempc.internal.files.text;

import com.google.common.io.CountingInputStream;
import io.airlift.compress.zstd.ZstdInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** How a text file is compressed, which its first bytes tell. */
enum Compression {
  NONE(""),
  GZIP("gzipped "),
  ZSTANDARD("Zstandard-compressed ");

  private static final int BUFFER_BYTES = 1 << 16;

  private final String adjective;

  Compression(String adjective) {
    this.adjective = adjective;
  }

  static Compression of(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] head = in.readNBytes(4);
      String hex = HexFormat.of().formatHex(head);
      // A file may break off within its first four bytes.
      boolean zstandard = ZstdFrames.starts(head) || hex.matches("28b5(2f)?");
      return hex.startsWith("1f8b") ? GZIP : zstandard ? ZSTANDARD : NONE;
    }
  }

  String describe(String format) {
    return adjective + format;
  }

  InputStream expand(InputStream in) throws IOException {
    CountingInputStream counted = new CountingInputStream(in);
    return switch (this) {
      case NONE -> in;
      case GZIP -> new Located(new GZIPInputStream(counted, BUFFER_BYTES), counted);
      case ZSTANDARD -> new Located(new ZstdInputStream(new ZstdFrames(counted)), counted);
    };
  }

  /** Says where a compressed file is damaged, in the checked exception that readers expect. */
  private static final class Located extends InputStream {
    private final InputStream in;
    private final CountingInputStream file;

    Located(InputStream in, CountingInputStream file) {
      this.in = in;
      this.file = file;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      try {
        return in.read(into, offset, length);
      } catch (EOFException e) {
        throw new IOException("the file is cut short at byte " + file.getCount(), e);
      } catch (ZipException | RuntimeException e) {
        String reason = String.valueOf(e.getMessage()).replaceFirst(": offset=\\d+$", "");
        throw new IOException(
            reason.startsWith("Window size too large")
                ? "it needs a Zstandard window over 8 MiB; compress it without --long or --ultra"
                : "it is damaged before byte " + file.getCount() + " (" + reason + ")",
            e);
      }
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
