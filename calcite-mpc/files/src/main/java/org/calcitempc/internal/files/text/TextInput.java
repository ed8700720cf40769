package org.calcitempc.internal.files.text;

import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A file's text as bytes in which ASCII stands for itself: unzipped, and turned into UTF-8 if it is
 * in a wide or a named encoding. Offsets count these bytes, after any byte-order mark.
 *
 * @param encoding what to convert from, or null if the bytes are used as they are
 * @param markBytes the length of the byte-order mark
 */
record TextInput(String path, boolean gzipped, @Nullable String encoding, int markBytes)
    implements Serializable {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final List<String> MARKED =
      List.of("UTF-8", "UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE");

  static TextInput detect(Path file, @Nullable Charset declared) throws IOException {
    String path = file.toAbsolutePath().toString();
    byte[] head;
    try (InputStream in = Files.newInputStream(file)) {
      head = in.readNBytes(2);
    }
    boolean gzipped = Arrays.equals(head, new byte[] {0x1f, (byte) 0x8b});
    try (InputStream in = new TextInput(path, gzipped, null, 0).open(0)) {
      head = in.readNBytes(512);
    }
    for (String name : MARKED) {
      byte[] mark = "\uFEFF".getBytes(name);
      if (head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
        return new TextInput(path, gzipped, name.equals("UTF-8") ? null : name, mark.length);
      }
    }
    return new TextInput(path, gzipped, declared == null ? wide(head) : declared.name(), 0);
  }

  /** Recognises UTF-16 without a mark by the zero that is half of every Latin character. */
  private static @Nullable String wide(byte[] head) {
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    if (Math.max(zeros[0], zeros[1]) <= head.length / 4 + 4 * Math.min(zeros[0], zeros[1])) {
      return null;
    }
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
  }

  /** Returns whether opening at an offset is cheap. */
  boolean isSeekable() {
    return !gzipped && encoding == null;
  }

  InputStream open(long offset) throws IOException {
    return open(offset, bytes -> {});
  }

  /** Opens the text, and tells {@code progress} of each run of bytes taken from the file. */
  InputStream open(long offset, LongConsumer progress) throws IOException {
    if (!Files.isReadable(Path.of(path))) {
      throw Files.exists(Path.of(path))
          ? new AccessDeniedException(path)
          : new NoSuchFileException(path);
    }
    // Not a channel, which an interrupt of one reading thread would close for all.
    InputStream file = new FileInputStream(path);
    try {
      InputStream in = new Metered(file, progress);
      in = gzipped ? new GZIPInputStream(in, BUFFER_BYTES) : in;
      in.skipNBytes(markBytes);
      in = encoding == null ? in : new Utf8Stream(in, Charset.forName(encoding));
      in.skipNBytes(offset);
      return in;
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  /** Counts the bytes that are read in bulk. */
  private static final class Metered extends FilterInputStream {
    private final LongConsumer progress;

    Metered(InputStream in, LongConsumer progress) {
      super(in);
      this.progress = progress;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = in.read(into, offset, length);
      progress.accept(Math.max(0, count));
      return count;
    }
  }

  /** Converts to UTF-8. Bytes that are not valid in the source encoding are an error. */
  private static final class Utf8Stream extends InputStream {
    private final Charset charset;
    private final Reader reader;
    private final char[] chars = new char[BUFFER_BYTES];
    private ByteBuffer pending = ByteBuffer.allocate(0);

    Utf8Stream(InputStream in, Charset charset) {
      this.charset = charset;
      this.reader = new InputStreamReader(in, charset.newDecoder());
    }

    @Override
    public int read() throws IOException {
      return fill() ? pending.get() & 0xff : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      if (length > 0 && !fill()) {
        return -1;
      }
      int count = Math.min(length, pending.remaining());
      pending.get(into, offset, count);
      return count;
    }

    private boolean fill() throws IOException {
      if (pending.hasRemaining()) {
        return true;
      }
      try {
        int count = reader.read(chars, 0, chars.length - 1);
        if (count < 0) {
          return false;
        }
        if (Character.isHighSurrogate(chars[count - 1])) {
          count += Math.max(0, reader.read(chars, count, 1));
        }
        pending = ByteBuffer.wrap(new String(chars, 0, count).getBytes(StandardCharsets.UTF_8));
        return true;
      } catch (CharacterCodingException e) {
        throw new IOException("it is not valid " + charset + " text", e);
      }
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }
}
