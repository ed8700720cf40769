package org.calcitempc.internal.files.output;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Locale;
import java.util.Map;
import org.calcitempc.internal.export.Exporter;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/** Offers the writers to {@code COPY}, and reads its options. */
public final class FileExporter implements Exporter {
  private static final String FORMATS = "csv, tsv, json, jsonl or parquet";

  @Override
  public Draft begin(Path path, Map<String, String> options) throws IOException {
    OutputFormat format = format(path, options.get("format"));
    ResultWriter writer = new ResultWriter(format, path);
    options.forEach((name, value) -> apply(name, value, format, writer));
    AtomicFile file = AtomicFile.create(path);
    return new Draft() {
      @Override
      public long write(ResultSet rows, Cancellation cancellation)
          throws IOException, SQLException {
        return writer.write(rows, file.stream(), count -> cancellation.check());
      }

      @Override
      public void commit() throws IOException {
        file.commit();
      }

      @Override
      public void close() throws IOException {
        file.close();
      }
    };
  }

  private static OutputFormat format(Path path, @Nullable String name) {
    if (name != null) {
      return OutputFormat.named(name).orElseThrow(() -> bad("format", name, FORMATS));
    }
    return OutputFormat.of(path)
        .orElseThrow(
            () ->
                new MpcException(
                    "Cannot tell the format of %s. Give it the extension %s, or add (FORMAT csv)"
                        .formatted(path, FORMATS)));
  }

  private static void apply(String name, String value, OutputFormat format, ResultWriter writer) {
    switch (name) {
      case "format" -> {}
      case "compression" -> writer.setCodec(codec(value, format));
      case "header" -> {
        checkDelimited(name, format);
        writer.setHeader(header(value));
      }
      case "delimiter", "delim", "sep" -> {
        checkDelimited(name, format);
        writer.setDelimiter(delimiter(name, value));
      }
      default ->
          throw new MpcException(
              "COPY has no option %s. Its options are FORMAT, HEADER, DELIMITER and COMPRESSION"
                  .formatted(name.toUpperCase(Locale.ROOT)));
    }
  }

  private static void checkDelimited(String name, OutputFormat format) {
    if (!format.isDelimited()) {
      throw new MpcException(
          "COPY's option %s is for CSV and TSV, not for %s"
              .formatted(name.toUpperCase(Locale.ROOT), format));
    }
  }

  private static boolean header(String value) {
    return switch (value.toLowerCase(Locale.ROOT)) {
      case "", "true", "on", "1" -> true;
      case "false", "off", "0" -> false;
      default -> throw bad("header", value, "true or false");
    };
  }

  private static char delimiter(String name, String value) {
    String text = value.equals("\\t") ? "\t" : value;
    // The writer of records keeps # for comments.
    if (text.length() != 1 || "\"#\r\n".contains(text)) {
      throw bad(name, value, "one character other than a quote, # or a line break");
    }
    return text.charAt(0);
  }

  private static OutputCodec codec(String value, OutputFormat format) {
    String name = value.toLowerCase(Locale.ROOT);
    if (name.equals("snappy") && format == OutputFormat.PARQUET) {
      return OutputCodec.SNAPPY;
    }
    return switch (name) {
      case "none", "uncompressed" -> OutputCodec.UNCOMPRESSED;
      case "gzip" -> OutputCodec.GZIP;
      case "zstd" -> OutputCodec.ZSTD;
      default -> throw bad("compression", value, "none, gzip, zstd or, for Parquet, snappy");
    };
  }

  private static MpcException bad(String name, String value, String expected) {
    return new MpcException(
        "COPY's option %s must be %s, not '%s'"
            .formatted(name.toUpperCase(Locale.ROOT), expected, value));
  }
}
