package org.calcitempc.internal.files;

import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.calcitempc.internal.files.text.TextContents;

/** What the name of a file says about it. */
final class FileNames {
  private static final String COMPRESSED = "(\\.gz|\\.zst)?";
  private static final Pattern DATA =
      Pattern.compile(
          "(?is)(.+?)(\\.("
              + TextContents.EXTENSIONS
              + "|mtx|jsonl|ndjson|parquet|pq))+"
              + COMPRESSED);
  private static final Pattern OTHER = Pattern.compile("(?is)^(.+?)(\\.[^.]+)?" + COMPRESSED + "$");
  private static final Pattern KONECT = Pattern.compile("(?s)out\\.(.+?)" + COMPRESSED);

  /** What Spark, Hadoop and Hive call the parts that they give no extension, or {@code .json}. */
  private static final Pattern NUMBERED_PART =
      Pattern.compile(
          "(part-([mr]-)?[0-9]+(.*\\.json)?|[0-9]+_[0-9]+(_copy_[0-9]+)?)" + COMPRESSED);

  private FileNames() {}

  /** Returns whether a file in a folder is data, and neither hidden nor a spreadsheet's lock. */
  static boolean isData(Path file) {
    String name = nameOf(file);
    return (hasDataExtension(file) && !name.startsWith(".") && !name.startsWith("~$"))
        || isKonect(file);
  }

  static boolean hasDataExtension(Path file) {
    return DATA.matcher(nameOf(file)).matches();
  }

  /** Returns whether a file in a table's folder holds some of its rows. */
  static boolean isPart(Path file) {
    return !isHiddenPart(file) && (isData(file) || NUMBERED_PART.matcher(nameOf(file)).matches());
  }

  /** Returns whether a folder is named {@code key=value}. */
  static boolean isPartition(Path folder) {
    return nameOf(folder).contains("=");
  }

  static boolean isPartOrPartition(Path entry) {
    return hasDataExtension(entry)
        || isPart(entry)
        || (isPartition(entry) && Files.isDirectory(entry));
  }

  /** Recognises what writers keep beside the parts, such as {@code _temporary}. */
  static boolean isHiddenPart(Path entry) {
    return nameOf(entry).matches("(?s)\\..*|_[^=]*");
  }

  /** Tells KONECT's {@code out.NAME} from a program's {@code out.log} by its opening comment. */
  private static boolean isKonect(Path file) {
    return KONECT.matcher(nameOf(file)).matches()
        && !hasDataExtension(file)
        && Files.isRegularFile(file)
        && TextContents.startsWith(file, '%');
  }

  static boolean isParquet(Path file) {
    return nameOf(file).matches("(?is).*\\.(parquet|pq)");
  }

  /** Returns a name without its extensions, with accents composed as people type them. */
  static String tableName(Path path) {
    return name(path, isKonect(path) ? KONECT : DATA);
  }

  /** The same for any file. A KONECT file that is named directly is a table by this name too. */
  static String stem(Path path) {
    return name(path, DATA);
  }

  private static String name(Path path, Pattern form) {
    String name = Normalizer.normalize(nameOf(path), Normalizer.Form.NFC);
    Matcher known = form.matcher(name);
    return known.matches() ? known.group(1) : OTHER.matcher(name).replaceFirst("$1");
  }

  private static String nameOf(Path path) {
    return String.valueOf(path.getFileName());
  }
}
