package org.calcitempc.internal.files.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.function.LongConsumer;
import org.calcitempc.internal.export.ResultVectors;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/** Writes results in one format. It never holds more than a bounded part of one. */
public final class ResultWriter {
  private final OutputFormat format;
  private OutputCodec codec;
  private char delimiter;
  private boolean header = true;
  private boolean spreadsheetSafe;

  /** Creates a writer for a stream, or for a file whose name may ask for compression. */
  public ResultWriter(OutputFormat format, @Nullable Path file) {
    this.format = format;
    this.delimiter = format == OutputFormat.TSV ? '\t' : ',';
    this.codec = file == null ? OutputCodec.UNCOMPRESSED : OutputCodec.of(file);
    if (format == OutputFormat.PARQUET) {
      if (codec != OutputCodec.UNCOMPRESSED) {
        throw new MpcException(
            "Cannot write "
                + file
                + ": Parquet is compressed within, so end the name in .parquet.");
      }
      codec = OutputCodec.SNAPPY;
    }
  }

  /** Puts an apostrophe before text that starts like a formula. */
  public ResultWriter spreadsheetSafe(boolean value) {
    spreadsheetSafe = value;
    return this;
  }

  void setCodec(OutputCodec value) {
    codec = value;
  }

  void setDelimiter(char value) {
    delimiter = value;
  }

  void setHeader(boolean value) {
    header = value;
  }

  /**
   * Writes all rows of one of the driver's result sets, and returns their number.
   *
   * @param counter is told from time to time how many rows were written, and may throw
   */
  public long write(ResultSet result, OutputStream out, LongConsumer counter)
      throws IOException, SQLException {
    if (format == OutputFormat.PARQUET) {
      return ParquetOutput.write(result.unwrap(ResultVectors.class), out, codec, counter);
    }
    TextRows rows = TextRows.of(result, spreadsheetSafe, counter);
    Writer writer = new BufferedWriter(new OutputStreamWriter(codec.compressing(out), UTF_8));
    if (format.isDelimited()) {
      CsvOutput.write(rows, writer, delimiter, header);
    } else {
      JsonOutput.write(rows, writer, format == OutputFormat.JSON);
    }
    // Not after a failure, which would make a part of the rows look whole.
    writer.close();
    return rows.count();
  }
}
