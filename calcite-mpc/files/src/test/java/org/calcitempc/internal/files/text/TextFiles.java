package org.calcitempc.internal.files.text;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.calcitempc.internal.files.Rows;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MpcException;
import org.junit.jupiter.api.io.TempDir;

/** Writes text files for a test, and reads them back. */
abstract class TextFiles {
  @TempDir Path folder;

  Contents survey(String name, byte[] bytes, String... options) throws IOException {
    Path file = Files.write(folder.resolve(name), bytes);
    Files.write(Overrides.fileOf(file), List.of(options));
    return TextContents.survey(
        file, Overrides.of(List.of(file), List.of()), TimeTypes.EXACT, Execution.inline(), null);
  }

  Contents survey(String text, String... options) throws IOException {
    return survey("t.csv", text.getBytes(StandardCharsets.UTF_8), options);
  }

  String read(String text, String... options) throws IOException {
    return Rows.show(survey(text, options));
  }

  void assertRefused(String text, String... parts) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(MpcException.class)
        .hasMessageContaining("t.csv")
        .hasMessageContainingAll(parts);
  }
}
