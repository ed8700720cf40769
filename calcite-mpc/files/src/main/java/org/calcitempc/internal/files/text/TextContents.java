package org.calcitempc.internal.files.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.files.format.Change;
import org.calcitempc.internal.files.format.ColumnCollector;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.Field;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.files.format.LoadProgress;
import org.calcitempc.internal.files.format.Slices;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** A delimited text file that has been surveyed. */
public final class TextContents implements Contents {
  /** The extensions that say that a file is delimited text, whatever it holds. */
  public static final String EXTENSIONS = "csv|tsv|tab|psv|ssv|txt|dat|tbl|edges|edgelist|el";

  private static final int BLOCK_BYTES = 1 << 18;

  private final Layout layout;
  private final List<ColumnFormat> columns;
  private final List<Field> fields;
  private final List<Block> blocks;
  private final long rows;

  private final BitSet blank = new BitSet();
  private final long[] textBytes;
  private final long[] onlyMissing;
  private final boolean western;
  private final Findings findings;

  private TextContents(
      Layout layout,
      Map<Integer, ColumnType.Name> declared,
      Findings findings,
      TimeTypes times,
      Survey survey) {
    this.layout = layout;
    this.findings = findings;
    Overrides overrides = findings.overrides();

    columns = new TypeChooser(layout, survey, overrides, times, findings).columns(declared);
    fields = columns.stream().map(ColumnFormat::field).toList();
    ValueChanges.report(layout, fields, survey.profiles(), findings);
    List<ColumnProfile> profiles = survey.profiles();
    textBytes = profiles.stream().mapToLong(ColumnProfile::bytes).toArray();
    onlyMissing =
        profiles.stream()
            .mapToLong(p -> !p.isDeclared() && p.isAllMissing() ? p.missing() : 0)
            .toArray();
    blocks = List.copyOf(survey.blocks());
    rows = blocks.stream().mapToLong(Block::rows).sum();

    IntStream.range(0, fields.size())
        .filter(i -> textBytes[i] == 0 && !declared.containsKey(i))
        .filter(i -> !(layout.keepsEmptyText() && profiles.get(i).hasEmptyText()))
        .forEach(blank::set);
    western = profiles.stream().anyMatch(p -> p.has(ColumnProfile.Trait.WESTERN_BYTES));
  }

  /**
   * Reads the whole file once, to check it and to learn its types.
   *
   * @param cluster does the reading if there is one, unless the file is small
   */
  public static Contents survey(
      Path file,
      Overrides overrides,
      TimeTypes times,
      Execution execution,
      @Nullable Cluster cluster)
      throws IOException {
    return survey(file, overrides, times, FirstPass.of(file, execution, cluster, BLOCK_BYTES));
  }

  static Contents survey(Path file, Overrides overrides, TimeTypes times, FirstPass pass)
      throws IOException {
    TextInput input = TextInput.detect(file, overrides.encoding());
    Findings findings = new Findings(overrides);
    Map<Integer, ColumnType.Name> types = new HashMap<>();
    if (JsonLines.recognises(input, overrides)) {
      JsonLines json = pass.keys(input, overrides.nullMarker());
      json.texts().forEach(column -> types.put(column, ColumnType.Name.VARCHAR));
      types.putAll(overrides.types(json.layout().names()));
      overrides.setDefault("decimal", "point");
      Survey survey = firstPass(json.layout(), types.keySet(), findings, pass);
      return new TextContents(json.layout(), types, findings, times, survey);
    }
    MatrixMarket matrix = overrides.has("skip") ? null : MatrixMarket.read(input);
    if (matrix == null) {
      Layout layout = Sniffer.sniff(input, overrides, findings);
      types.putAll(overrides.types(layout.names()));
      Survey survey = firstPass(layout, types.keySet(), findings, pass);
      Konect.check(layout, survey);
      return new TextContents(layout, types, findings, times, survey);
    }
    overrides.setDefault("decimal", "point");
    matrix.types().forEach(type -> types.put(types.size(), type));
    Survey survey = firstPass(matrix.layout(), types.keySet(), findings, pass);
    matrix.check(survey.profiles());
    return matrix.complete(new TextContents(matrix.layout(), types, findings, times, survey), pass);
  }

  private static Survey firstPass(
      Layout layout, Set<Integer> declared, Findings findings, FirstPass pass) throws IOException {
    return new Survey(layout, pass.rows(layout, declared), findings);
  }

  /**
   * Returns whether a file can be read, and its text starts with a character of ASCII, spaces
   * aside.
   */
  public static boolean startsWith(Path file, char first) {
    return opensWith(file, head -> head.stripLeading().indexOf(first) == 0);
  }

  /** Returns whether a file can be read, and holds no more than a few spaces and line breaks. */
  public static boolean isBlank(Path file) {
    return opensWith(file, head -> head.length() < TextInput.HEAD_BYTES && head.isBlank());
  }

  private static boolean opensWith(Path file, Predicate<String> test) {
    try {
      return test.test(TextInput.detect(file, null).head());
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public List<Field> fields() {
    return fields;
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public Map<String, String> format() {
    TextInput input = layout.input();
    Map<String, String> format = new LinkedHashMap<>();
    boolean json = !input.jsonKeys().isEmpty();
    format.put("format", input.compression().describe(json ? "JSON lines" : "text"));
    if (json) {
      return format;
    }
    format.put(
        "encoding",
        Objects.requireNonNullElse(input.encoding(), western ? "windows-1252" : "UTF-8"));
    format.put("separator", layout.dialect().separatorName());
    format.put("header", layout.header() ? "yes" : "no");
    return format;
  }

  @Override
  public List<String> notes() {
    return findings.notes();
  }

  @Override
  public List<Change> changes() {
    return findings.changes();
  }

  @Override
  public boolean isBlank(int column) {
    return blank.get(column);
  }

  @Override
  public long onlyMissingWords(int column) {
    return onlyMissing[column];
  }

  @Override
  public long heapBytes(int column) {
    return fields.get(column).type().heapBytes(rows, textBytes[column]);
  }

  @Override
  public List<Column> load(List<Integer> wanted, Execution execution) {
    List<ColumnCollector> collectors = ColumnCollector.of(fields, wanted, rows);
    String path = layout.input().path();
    try (LoadProgress progress = new LoadProgress(Path.of(path), rows);
        InputStream in = layout.input().open(layout.offset())) {
      Cursor cursor = new Cursor(in, blocks.iterator());
      Parallel.forEach(
          execution,
          Math.min(execution.threads(), blocks.size()),
          worker -> {
            BlockReader reader = new BlockReader(layout, columns, wanted);
            try {
              for (Turn turn = cursor.next(reader); turn != null; turn = cursor.next(reader)) {
                execution.cancellation().check();
                ColumnCollector.put(collectors, turn.firstRow(), reader.convert(turn.block()));
                progress.advance(turn.block().rows());
              }
            } finally {
              cursor.stop();
            }
          });
    } catch (IOException e) {
      throw FileErrors.unreadable(path, e);
    }
    return Parallel.map(execution, collectors, ColumnCollector::build);
  }

  @Override
  public List<Source.Split> splits(List<Integer> wanted, int count) {
    return Slices.of(blocks, layout.input().isSeekable() ? count : 1).stream()
        .<Source.Split>map(slice -> new TextSplit(layout, columns, List.copyOf(wanted), slice))
        .toList();
  }

  @Override
  public BatchStream stream(List<Integer> wanted, Execution execution) {
    return new TextSplit(layout, columns, List.copyOf(wanted), blocks).open(execution);
  }

  /** A block that a thread has fetched, and where its rows belong. */
  private record Turn(Block block, int firstRow) {}

  /** Lets threads take turns at one stream, which may be compressed. */
  private static final class Cursor {
    private final InputStream in;
    private Iterator<Block> remaining;
    private int row;

    Cursor(InputStream in, Iterator<Block> blocks) {
      this.in = in;
      this.remaining = blocks;
    }

    synchronized @Nullable Turn next(BlockReader reader) {
      if (!remaining.hasNext()) {
        return null;
      }
      Turn turn = new Turn(remaining.next(), row);
      row += turn.block().rows();
      reader.fetch(in, turn.block());
      return turn;
    }

    synchronized void stop() {
      remaining = Collections.emptyIterator();
    }
  }
}
