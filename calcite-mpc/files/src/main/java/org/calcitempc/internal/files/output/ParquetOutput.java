package org.calcitempc.internal.files.output;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.conf.ParquetConfiguration;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.calcitempc.internal.export.ResultVectors;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.jspecify.annotations.Nullable;

/** Writes vectors as Parquet. Only the row group that is being filled is in memory. */
public final class ParquetOutput {
  /** What the footer calls the writer of a file. */
  private static final String MODEL = "calcite-mpc";

  /** Readers share out row groups among their threads, and skip whole ones. */
  private static final int GROUP_ROWS = 1 << 18;

  private static final long GROUP_BYTES = Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 16);
  private static final int LEAST_PAGE_BYTES = 1 << 12;
  private static final int COUNTED_ROWS = 1 << 12;

  private ParquetOutput() {}

  /** Returns whether a file with the given keys in its footer was written here. */
  public static boolean wrote(Map<String, String> footer) {
    return MODEL.equals(footer.get(ParquetWriter.OBJECT_MODEL_NAME_PROP));
  }

  static long write(ResultVectors result, OutputStream out, OutputCodec codec, LongConsumer counter)
      throws IOException {
    Records records = new Records(ParquetField.ofFields(result.rowType()));
    // Each column holds a page and a dictionary, which must leave room for the row group.
    int pageBytes =
        Ints.constrainToRange(
            (int) GROUP_BYTES / 4 / records.fields.size(),
            LEAST_PAGE_BYTES,
            ParquetWriter.DEFAULT_PAGE_SIZE);
    Pages pages = new Pages(codec);
    ParquetWriter<Records> writer =
        new Builder(new Target(out), records)
            .withConf(new PlainParquetConfiguration())
            .withCodecFactory(pages)
            .withCompressionCodec(pages.getCodecName())
            .withRowGroupSize(GROUP_BYTES)
            .withRowGroupRowCountLimit(GROUP_ROWS)
            .withPageSize(pageBytes)
            .withDictionaryPageSize(pageBytes)
            .build();
    long count = 0;
    for (Batch batch = result.batches().next(); batch != null; batch = result.batches().next()) {
      records.columns = batch.columns();
      for (records.row = 0; records.row < batch.size(); records.row++) {
        writer.write(records);
        if (++count % COUNTED_ROWS == 0) {
          counter.accept(count);
        }
      }
    }
    // Not after a failure: a footer would make a part of the rows look whole.
    writer.close();
    return count;
  }

  /** A position in a batch, which hands the values there to Parquet. */
  private static final class Records extends WriteSupport<Records> {
    private final List<ParquetField> fields;
    private @Nullable RecordConsumer consumer;
    private List<Column> columns = List.of();
    private int row;

    Records(List<ParquetField> fields) {
      this.fields = fields;
    }

    @Override
    public String getName() {
      return MODEL;
    }

    @Override
    public WriteContext init(ParquetConfiguration unused) {
      List<Type> types = fields.stream().map(ParquetField::stored).toList();
      return new WriteContext(new MessageType("schema", types), Map.of());
    }

    @Deprecated
    @Override
    public WriteContext init(Configuration unused) {
      return init(new PlainParquetConfiguration());
    }

    @Override
    public void prepareForWrite(RecordConsumer next) {
      consumer = next;
    }

    @Override
    public void write(Records self) {
      RecordConsumer out = requireNonNull(consumer);
      out.startMessage();
      for (int i = 0; i < fields.size(); i++) {
        fields.get(i).write(out, i, columns.get(i), row);
      }
      out.endMessage();
    }
  }

  /** Parquet's builder can only be extended. */
  private static final class Builder extends ParquetWriter.Builder<Records, Builder> {
    private final Records records;

    Builder(OutputFile file, Records records) {
      super(file);
      this.records = records;
    }

    @Override
    protected Builder self() {
      return this;
    }

    @Override
    protected WriteSupport<Records> getWriteSupport(ParquetConfiguration unused) {
      return records;
    }

    @Deprecated
    @Override
    protected WriteSupport<Records> getWriteSupport(Configuration unused) {
      return records;
    }
  }

  /** Compresses pages. Parquet's own codecs need Hadoop or native libraries. */
  private record Pages(OutputCodec codec)
      implements CompressionCodecFactory, CompressionCodecFactory.BytesInputCompressor {
    @Override
    public BytesInput compress(BytesInput page) throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream((int) page.size());
      page.writeAllTo(bytes);
      return BytesInput.from(codec.compress(bytes.toByteArray()));
    }

    @Override
    public CompressionCodecName getCodecName() {
      return CompressionCodecName.valueOf(codec.name());
    }

    @Override
    public BytesInputCompressor getCompressor(CompressionCodecName name) {
      return this;
    }

    @Override
    public BytesInputDecompressor getDecompressor(CompressionCodecName name) {
      throw new UnsupportedOperationException("Pages are only written");
    }

    @Override
    public void release() {}
  }

  /** A stream as the file that Parquet asks for. Closing it leaves the stream open. */
  private static final class Target extends PositionOutputStream implements OutputFile {
    private final OutputStream out;
    private long position;

    Target(OutputStream out) {
      this.out = new BufferedOutputStream(out, 1 << 16);
    }

    @Override
    public PositionOutputStream create(long blockSize) {
      return this;
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSize) {
      return this;
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }

    @Override
    public long getPos() {
      return position;
    }

    @Override
    public void write(int value) throws IOException {
      out.write(value);
      position++;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      out.write(bytes, offset, length);
      position += length;
    }

    @Override
    public void close() throws IOException {
      out.flush();
    }
  }
}
