package org.calcitempc.internal.files.parquet;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** Decompresses pages in pure Java. Parquet's own codecs need Hadoop or native libraries. */
final class Codecs implements CompressionCodecFactory {
  @Override
  public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
    return switch (codec) {
      case UNCOMPRESSED -> new Pages((page, size) -> page);
      case GZIP -> new Pages(Codecs::gunzip);
      case SNAPPY -> with(new SnappyDecompressor());
      case ZSTD -> with(new ZstdDecompressor());
      case LZ4_RAW -> with(new Lz4Decompressor());
      default ->
          throw new UnsupportedOperationException(
              codec + " compression is not supported; use Snappy, Zstandard, gzip or raw LZ4");
    };
  }

  private static byte[] gunzip(byte[] page, int size) throws IOException {
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(page))) {
      return in.readNBytes(size);
    }
  }

  private static Pages with(Decompressor decompressor) {
    return new Pages(
        (page, size) -> {
          byte[] out = new byte[size];
          if (size > 0 && decompressor.decompress(page, 0, page.length, out, 0, size) != size) {
            throw new IOException("a page is shorter than its header says");
          }
          return out;
        });
  }

  @Override
  public BytesInputCompressor getCompressor(CompressionCodecName codec) {
    throw new UnsupportedOperationException("Files are only read");
  }

  @Override
  public void release() {}

  /** Expands one page to a known size. */
  @FunctionalInterface
  private interface Codec {
    byte[] expand(byte[] page, int size) throws IOException;
  }

  /** Adapts a codec to Parquet's buffers. */
  private record Pages(Codec codec) implements BytesInputDecompressor {
    @Override
    public BytesInput decompress(BytesInput page, int size) throws IOException {
      return BytesInput.from(codec.expand(page.toInputStream().readAllBytes(), size));
    }

    @Override
    public void decompress(ByteBuffer in, int length, ByteBuffer out, int size) throws IOException {
      byte[] page = new byte[length];
      in.get(page);
      out.put(codec.expand(page, size));
    }

    @Override
    public void release() {}
  }
}
