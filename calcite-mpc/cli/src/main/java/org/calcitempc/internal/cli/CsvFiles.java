package org.calcitempc.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.writer.CsvWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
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
      CsvWriter csv = CsvOutput.records(new OutputStreamWriter(file.stream(), UTF_8), ',');
      csv.writeRecord(header);
      String[] fields = new String[header.size()];
      for (int i = 0; i < relation.size(); i++) {
        int row = i;
        Arrays.setAll(fields, column -> String.valueOf(relation.column(column).get(row)));
        csv.writeRecord(fields);
      }
      csv.flush();
      file.commit();
    }
  }
}
