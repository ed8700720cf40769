package org.calcitempc.internal.files;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.calcitempc.internal.files.format.Field;

/**
 * What was detected in a file.
 *
 * @param format how the file is written, in the order in which to show it
 * @param notes what was skipped or assumed
 */
public record TableDescription(
    String name,
    Path file,
    long rows,
    List<Field> fields,
    Map<String, String> format,
    List<String> notes) {}
