package org.calcitempc.internal.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.files.parquet.ParquetContents;
import org.calcitempc.internal.files.parts.PartsContents;
import org.calcitempc.internal.files.text.Overrides;
import org.calcitempc.internal.files.text.TextContents;
import org.calcitempc.internal.runtime.Execution;
import org.jspecify.annotations.Nullable;

/** Opens a file or a folder of parts in the format that it has. */
record Formats(TimeTypes times, Execution execution, @Nullable Cluster cluster) {
  /** How many parts a cluster is given at once. A thread waits for each. */
  private static final int PARTS_IN_FLIGHT = 64;

  private static final int LARGEST_BLANK_PART = 256;

  private static final byte[] PARQUET_MAGIC = "PAR1".getBytes(StandardCharsets.US_ASCII);

  /** A folder's options hold for every part, unless a part's own say otherwise. */
  Contents open(TableFiles.Listing listing) {
    PartsContents.Opener opener =
        (file, asText) ->
            open(file, Stream.concat(listing.shared().stream(), Stream.of(file)).toList(), asText);
    Path folder = listing.folder();
    return folder == null
        ? opener.open(listing.files().get(0), List.of())
        : PartsContents.open(
            folder, listing.files().stream().filter(Formats::hasText).toList(), opener, forParts());
  }

  /** A writer that had no rows for a part may still have compressed it, or ended a line. */
  private static boolean hasText(Path part) {
    return part.toFile().length() > LARGEST_BLANK_PART || !TextContents.isBlank(part);
  }

  private Execution forParts() {
    return cluster == null
        ? execution
        : new Execution(
            task -> new Thread(task, "mpc-first-pass").start(),
            PARTS_IN_FLIGHT,
            execution.memory(),
            execution.cancellation());
  }

  private Contents open(Path file, List<Path> optionsOf, List<String> asText) {
    try {
      if (isParquet(file)) {
        return ParquetContents.open(file, times, execution.cancellation());
      }
      return TextContents.survey(file, Overrides.of(optionsOf, asText), times, execution, cluster);
    } catch (IOException e) {
      throw FileErrors.unreadable(file, e);
    }
  }

  private static boolean isParquet(Path file) throws IOException {
    if (FileNames.hasDataExtension(file)) {
      return FileNames.isParquet(file);
    }
    try (InputStream in = Files.newInputStream(file)) {
      return Arrays.equals(in.readNBytes(PARQUET_MAGIC.length), PARQUET_MAGIC);
    }
  }
}
