package org.calcitempc.internal.files.output;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** What a result can be written as. */
public enum OutputFormat {
  /** RFC 4180. NULL is an empty field, and empty text is {@code ""}. */
  CSV("csv"),
  /** The same with tabs. */
  TSV("tsv"),
  /** An array with an object per row, each on a line of its own. */
  JSON("json"),
  /** Those lines without the array. */
  JSONL("jsonl", "ndjson"),
  PARQUET("parquet", "pq");

  private final Set<String> extensions;

  OutputFormat(String... extensions) {
    this.extensions = Set.of(extensions);
  }

  /** Returns the format that a file's extension names, before any of a compression. */
  public static Optional<OutputFormat> of(Path file) {
    String name = OutputCodec.withoutExtension(file);
    int dot = name.lastIndexOf('.');
    return dot < 0 ? Optional.empty() : named(name.substring(dot + 1));
  }

  static Optional<OutputFormat> named(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return Arrays.stream(values()).filter(format -> format.extensions.contains(lower)).findAny();
  }

  public boolean isDelimited() {
    return this == CSV || this == TSV;
  }
}
