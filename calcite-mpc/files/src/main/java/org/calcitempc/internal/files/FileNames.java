package org.calcitempc.internal.files;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the name of a file says about it. */
final class FileNames {
  private static final Pattern DATA =
      Pattern.compile(
          "(?is)(.+?)(\\.(csv|tsv|tab|psv|ssv|txt|dat|tbl|edges|edgelist|el|parquet|pq))+(\\.gz)?");
  private static final Pattern OTHER = Pattern.compile("(?is)^(.+?)(\\.[^.]+)?(\\.gz)?$");

  private FileNames() {}

  /** Returns whether a file in a folder is data, and neither hidden nor a spreadsheet's lock. */
  static boolean isData(Path file) {
    String name = String.valueOf(file.getFileName());
    return DATA.matcher(name).matches() && !name.startsWith(".") && !name.startsWith("~$");
  }

  static boolean isParquet(Path file) {
    return String.valueOf(file.getFileName()).matches("(?is).*\\.(parquet|pq)");
  }

  /** Returns the file's name without its extensions, with accents composed as people type them. */
  static String tableName(Path file) {
    String name = Normalizer.normalize(String.valueOf(file.getFileName()), Normalizer.Form.NFC);
    Matcher data = DATA.matcher(name);
    return data.matches() ? data.group(1) : OTHER.matcher(name).replaceFirst("$1");
  }
}
