package org.calcitempc.internal.files.text;

import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Serializable;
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
import org.jspecify.annotations.Nullable;

/**
 * A file's text as bytes in which ASCII stands for itself: unzipped, and turned into UTF-8 if it is
 * in a wide or a named encoding. Offsets count these bytes, after any byte-order mark.
 *
 * @param encoding what to convert from, or null if the bytes are used as they are
 * @param markBytes the length of the byte-order mark
 * @param jsonKeys if there are any, the file holds JSON objects, which are turned into rows of CSV
 */
record TextInput(
    String path,
    Compression compression,
    @Nullable String encoding,
    int markBytes,
    List<String> jsonKeys)
    implements Serializable {
  static final int HEAD_BYTES = 512;

  private static final int BUFFER_BYTES = 1 << 16;
  private static final List<String> MARKED =
      List.of("UTF-8", "UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE");

  static TextInput detect(Path file, @Nullable Charset declared) throws IOException {
    String path = file.toAbsolutePath().toString();
    Compression compression = Compression.of(file);
    byte[] head;
    try (InputStream in = new TextInput(path, compression, null, 0, List.of()).open(0)) {
      head = in.readNBytes(HEAD_BYTES);
    }
    for (String name : MARKED) {
      byte[] mark = "\uFEFF".getBytes(name);
      if (head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
        return new TextInput(
            path, compression, name.equals("UTF-8") ? null : name, mark.length, List.of());
      }
    }
    return new TextInput(
        path, compression, declared == null ? wide(head) : declared.name(), 0, List.of());
  }

  TextInput asRowsOf(List<String> keys) {
    return new TextInput(path, compression, encoding, markBytes, keys);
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

  /** Returns the first bytes of the text, a character for each. */
  String head() throws IOException {
    try (InputStream in = open(0)) {
      return new String(in.readNBytes(HEAD_BYTES), StandardCharsets.ISO_8859_1);
    }
  }

  /** Returns whether the name ends in one of some extensions, such as "csv|tsv". */
  boolean hasExtension(String extensions) {
    return path.matches("(?is).*\\.(" + extensions + ")(\\.gz|\\.zst)?");
  }

  /** Returns whether opening at an offset is cheap. */
  boolean isSeekable() {
    return compression == Compression.NONE && encoding == null && jsonKeys.isEmpty();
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
      InputStream in = compression.expand(new Metered(file, progress));
      in.skipNBytes(markBytes);
      in = encoding == null ? in : new Utf8Stream(in, Charset.forName(encoding));
      in = jsonKeys.isEmpty() ? in : new JsonLines.CsvStream(in, jsonKeys);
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
  private static final class Utf8Stream extends ConvertedStream {
    private final Charset charset;
    private final Reader reader;
    private final char[] chars = new char[BUFFER_BYTES];

    Utf8Stream(InputStream in, Charset charset) {
      super(in);
      this.charset = charset;
      this.reader = new InputStreamReader(in, charset.newDecoder());
    }

    @Override
    @Nullable String convertNext() throws IOException {
      try {
        int count = reader.read(chars, 0, chars.length - 1);
        if (count < 0) {
          return null;
        }
        if (Character.isHighSurrogate(chars[count - 1])) {
          count += Math.max(0, reader.read(chars, count, 1));
        }
        return new String(chars, 0, count);
      } catch (CharacterCodingException e) {
        throw new IOException("it is not valid " + charset + " text", e);
      }
    }
  }
}
