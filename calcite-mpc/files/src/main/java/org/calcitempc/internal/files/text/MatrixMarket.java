package org.calcitempc.internal.files.text;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.primitives.Longs;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.calcitempc.internal.files.format.ColumnType.Name;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.Names;
import org.jspecify.annotations.Nullable;

/**
 * The head of a Matrix Market file, below which each line is an entry.
 *
 * @param types of the row, the column, and the parts of the value
 * @param sides the numbers of rows and of columns
 * @param entries how many lines of entries the head promises
 */
record MatrixMarket(
    Layout layout, List<Name> types, Symmetry symmetry, List<Long> sides, long entries) {
  private static final Pattern OPENING = Pattern.compile("(?i)%+\\s*MatrixMarket\\b.*");
  private static final Pattern BANNER =
      Pattern.compile(
          "(?i)%+\\s*MatrixMarket\\s+matrix\\s+coordinate\\s+(pattern|integer|real|double|complex)"
              + "\\s+(general|symmetric|skew-symmetric|hermitian)");
  private static final Pattern SIZE =
      Pattern.compile("([0-9]{1,18})\\s+([0-9]{1,18})\\s+([0-9]{1,18})");
  private static final Pattern VALUE =
      Pattern.compile("(?i)[+-]?((\\d+\\.?\\d*|\\.\\d+)([ed][+-]?\\d+)?|nan|inf|infinity)");
  private static final int LONGEST_LINE = 1 << 10;

  /** What an entry says about its mirror image, which the file leaves out. */
  enum Symmetry {
    GENERAL,
    SYMMETRIC,
    SKEW_SYMMETRIC,
    HERMITIAN;

    /** Returns whether a column has the opposite sign in the mirror image. */
    boolean negates(int column) {
      return this == SKEW_SYMMETRIC ? column >= 2 : this == HERMITIAN && column == 3;
    }
  }

  /** Returns null if the file neither is one nor is named like one. */
  static @Nullable MatrixMarket read(TextInput input) throws IOException {
    try (InputStream in = new BufferedInputStream(input.open(0))) {
      Lines lines = new Lines(in);
      String line = lines.next(false);
      if (!OPENING.matcher(line).matches() && !input.hasExtension("mtx")) {
        return null;
      }
      Matcher banner = BANNER.matcher(line);
      if (!banner.matches()) {
        throw lines.expected(
            input, "a banner such as '%%MatrixMarket matrix coordinate real general'", line);
      }
      do {
        line = lines.next(true);
      } while (line.startsWith("%"));
      Matcher size = SIZE.matcher(line);
      if (!size.matches()) {
        throw lines.expected(input, "the numbers of rows, columns and entries", line);
      }
      List<Long> sides = List.of(Long.parseLong(size.group(1)), Long.parseLong(size.group(2)));
      List<Name> types = types(Collections.max(sides), banner.group(1).toLowerCase(Locale.ROOT));
      Layout layout =
          new Layout(
              input,
              new Dialect((byte) ' ', false, Dialect.Comments.ALL, true, false),
              false,
              Names.distinct(Collections.nCopies(types.size(), "")),
              types.size(),
              lines.offset,
              lines.count + 1,
              Layout.EmptyRows.SKIP,
              null,
              false);
      Symmetry symmetry =
          Symmetry.valueOf(banner.group(2).toUpperCase(Locale.ROOT).replace('-', '_'));
      return new MatrixMarket(layout, types, symmetry, sides, Long.parseLong(size.group(3)));
    }
  }

  private static List<Name> types(long side, String values) {
    Name index = side <= Integer.MAX_VALUE ? Name.INTEGER : Name.BIGINT;
    return switch (values) {
      case "pattern" -> List.of(index, index);
      case "integer" -> List.of(index, index, Name.BIGINT);
      case "complex" -> List.of(index, index, Name.DOUBLE, Name.DOUBLE);
      default -> List.of(index, index, Name.DOUBLE);
    };
  }

  /** Returns the whole matrix, given the entries that are written. */
  Contents complete(Contents written, FirstPass pass) {
    if (written.rows() != entries) {
      throw new MpcException(
          "%s, line %d: the size line promises %d entries, but the file has %d"
              .formatted(layout.input().path(), layout.firstLine() - 1, entries, written.rows()));
    }
    return symmetry == Symmetry.GENERAL ? written : new MirroredContents(written, symmetry, pass);
  }

  private boolean isSurelyValid(int column, ColumnProfile profile) {
    return column < sides.size()
        ? profile.countsUpTo(sides.get(column))
        : profile.isAllPlainNumbers();
  }

  /** Refuses what text may have but a matrix may not, such as NA, or an index past its size. */
  void check(List<ColumnProfile> profiles) throws IOException {
    if (entries == 0
        || IntStream.range(0, types.size()).allMatch(i -> isSurelyValid(i, profiles.get(i)))) {
      return;
    }
    TextInput input = layout.input();
    try (InputStream in = new BufferedInputStream(input.open(layout.offset()))) {
      Lines lines = new Lines(in);
      lines.count = layout.firstLine() - 1;
      for (String line = lines.next(true); !line.isEmpty(); line = lines.next(true)) {
        List<String> fields =
            Splitter.on(CharMatcher.whitespace()).omitEmptyStrings().splitToList(line);
        // The first pass has counted the fields, so any other line is a remark.
        boolean isEntry = fields.size() == types.size() && !line.matches("[%#].*");
        for (int i = 0; isEntry && i < fields.size(); i++) {
          String field = fields.get(i);
          if (i < sides.size() && !isIndex(field, sides.get(i))) {
            throw lines.expected(input, "an index from 1 to " + sides.get(i), field);
          } else if (!VALUE.matcher(field).matches()) {
            throw lines.expected(input, "a number", field);
          }
        }
      }
    }
  }

  private static boolean isIndex(String field, long side) {
    Long index = Longs.tryParse(field);
    return index != null && index >= 1 && index <= side;
  }

  /** Reads the start of each line, and counts lines and bytes. */
  private static final class Lines {
    private final InputStream in;
    private long offset;
    private long count;
    private boolean ended;

    Lines(InputStream in) {
      this.in = in;
    }

    /** Returns the next line that is not blank, and passes over the rest of a long one if asked. */
    String next(boolean toItsEnd) throws IOException {
      String line;
      do {
        line = readLine(toItsEnd);
      } while (line.isEmpty() && !ended);
      return line;
    }

    private String readLine(boolean toItsEnd) throws IOException {
      StringBuilder line = new StringBuilder();
      int next = read();
      for (; next >= 0 && next != '\n' && next != '\r'; next = read()) {
        if (line.length() < LONGEST_LINE) {
          line.append((char) next);
        } else if (!toItsEnd) {
          break;
        }
      }
      in.mark(1);
      if (next == '\r' && in.read() == '\n') {
        offset++;
      } else {
        in.reset();
      }
      count++;
      return line.toString().strip();
    }

    private int read() throws IOException {
      int next = in.read();
      ended = next < 0;
      offset += ended ? 0 : 1;
      return next;
    }

    MpcException expected(TextInput input, String what, String found) {
      return new MpcException(
          "%s, line %d: expected %s but found %s"
              .formatted(input.path(), count, what, Text.quote(found)));
    }
  }
}
