package org.calcitempc.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import com.google.common.hash.HashingOutputStream;
import com.google.common.io.MoreFiles;
import de.siegmar.fastcsv.writer.CsvWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.calcitempc.internal.files.output.AtomicFile;
import org.calcitempc.internal.files.output.CsvOutput;
import org.calcitempc.internal.vector.Batch;

/** Saves generated relations. */
final class CsvFiles {
  private CsvFiles() {}

  static void write(Path path, List<String> header, Batch relation) throws IOException {
    try (AtomicFile file = AtomicFile.create(path)) {
      write(file.stream(), header, relation);
      file.commit();
    }
  }

  /** Returns whether writing a relation would leave a file that exists as it is. */
  static boolean holds(Path path, List<String> header, Batch relation) throws IOException {
    HashingOutputStream hashed =
        new HashingOutputStream(Hashing.sha256(), OutputStream.nullOutputStream());
    write(hashed, header, relation);
    return Files.isRegularFile(path)
        && MoreFiles.asByteSource(path).hash(Hashing.sha256()).equals(hashed.hash());
  }

  private static void write(OutputStream out, List<String> header, Batch relation)
      throws IOException {
    CsvWriter csv = CsvOutput.records(new OutputStreamWriter(out, UTF_8), ',');
    csv.writeRecord(header);
    String[] fields = new String[header.size()];
    for (int i = 0; i < relation.size(); i++) {
      int row = i;
      Arrays.setAll(fields, column -> String.valueOf(relation.column(column).get(row)));
      csv.writeRecord(fields);
    }
    csv.flush();
  }
}
