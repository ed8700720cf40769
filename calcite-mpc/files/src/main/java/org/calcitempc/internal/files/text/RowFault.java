package org.calcitempc.internal.files.text;

import java.util.List;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/** A fault at a line of one block. Whoever knows where the block starts makes it an error. */
final class RowFault extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int line;
  private final int column;
  private final @Nullable String setting;

  /**
   * Creates a fault.
   *
   * @param line counted from 0 at the start of the block
   * @param setting an option that may settle it
   */
  RowFault(int line, int column, String problem, @Nullable String setting) {
    super(problem, null, false, false);
    this.line = line;
    this.column = column;
    this.setting = setting;
  }

  MpcException toError(TextInput input, long firstLine, List<String> names) {
    String file = input.path();
    // Each object of JSON has become one line, wherever it stood.
    String unit = input.jsonKeys().isEmpty() ? ", line " : ", object ";
    String name = column < names.size() ? " (" + names.get(column) + ")" : "";
    String place = file + unit + (firstLine + line) + ", column " + (column + 1) + name;
    String advice = setting == null ? "" : "; correct it, or " + Overrides.advice(file, setting);
    return new MpcException(place + ": " + getMessage() + advice);
  }
}
