package org.calcitempc.internal.operator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.HashMultiset;
import com.google.common.io.MoreFiles;
import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.runtime.SpillFolder;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.ObjectColumn;
import org.calcitempc.internal.vector.SortKey;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compares each operator under a small budget with itself in memory. */
class SpillingTest {
  private static final long[] BUDGETS = {0, 64 << 10, 300 << 10};
  private static final List<Column.Kind> INTS = List.of(Column.Kind.INT);

  @TempDir Path directory;

  private long spilled;

  private Execution tight(int seed) {
    return RandomRows.THREADS
        .withThreads(1 + seed % 2)
        .withMemory(MemoryBudget.of(BUDGETS[seed % BUDGETS.length]))
        .withFolder(new SpillFolder(directory));
  }

  private void compare(int seed, boolean ordered, Function<Execution, Source> operator) {
    Execution tight = tight(seed);
    List<?> actual = RandomRows.read(operator.apply(tight));
    List<?> expected = RandomRows.read(operator.apply(RandomRows.THREADS));
    boolean same =
        ordered
            ? actual.equals(expected)
            : HashMultiset.create(actual).equals(HashMultiset.create(expected));
    assertThat(same).as("seed %d", seed).isTrue();
    assertThat(tight.memory().reserved()).isZero();
    spilled += tight.folder().written().get() > 0 ? 1 : 0;
  }

  @Test
  void sortsAreStable() {
    for (int seed = 0; seed < 24; seed++) {
      RandomRows data = new RandomRows(seed, 3);
      List<SortKey> keys =
          IntStream.rangeClosed(0, data.random.nextInt(2)).mapToObj(data::key).toList();
      Source input = data.source(data.rows(seed % 12 == 0 ? 15_000 : 3_000));
      int k = data.random.nextInt(seed % 2 == 0 ? 20 : 2_000);
      compare(seed, true, means -> new Sort(input, keys, means));
      compare(seed, true, means -> new TopK(input, keys, k, means));
    }
    assertThat(spilled).isGreaterThan(24);
  }

  @Test
  void setOperationsCountAlike() {
    for (int seed = 0; seed < 24; seed++) {
      RandomRows data = new RandomRows(seed, 1 + seed % 2);
      List<List<@Nullable Object>> common = data.rows(1_000);
      // A heavy row that comes when the tables are full.
      common =
          Stream.concat(common.stream(), Collections.nCopies(700, data.rows(1).get(0)).stream())
              .toList();
      Source left =
          data.source(Stream.of(data.rows(1_000), common, common).flatMap(List::stream).toList());
      Source right =
          data.source(seed % 5 == 0 ? data.rows(9) : common.subList(300, common.size() - 100));
      SetOperation.Mode mode = SetOperation.Mode.values()[seed / 3 % 4];
      compare(seed, false, means -> new SetOperation(mode, left, right, means));
    }
    assertThat(spilled).isGreaterThan(6);
  }

  @Test
  void windowsHaveTheSameValues() {
    for (int seed = 0; seed < 36; seed++) {
      RandomRows data = new RandomRows(seed, 1);
      Window window =
          WindowTest.random(
                  data,
                  seed % 20 == 0 ? 12_000 : 1_500,
                  new int[] {1, 1, 3, 200}[seed % 4],
                  seed % 5 < 2 ? 1 : 100)
              .window();
      List<Integer> partition = seed % 4 == 0 ? List.of() : window.partition();
      compare(
          seed,
          true,
          means ->
              new Window(
                  window.input(),
                  partition,
                  window.order(),
                  window.functions(),
                  window.kinds(),
                  means));
    }
    assertThat(spilled).isGreaterThan(30);
  }

  /** Returns the numbers below a modulus that the first few reach by two maps, so many twice. */
  private static Source reach(int seeds, int modulus, boolean all, Execution means) {
    WorkTable table = new WorkTable(INTS);
    Source step =
        Source.of(
            INTS,
            () ->
                Batches.map(
                    table.open(),
                    batch ->
                        Batch.of(
                            IntColumn.of(
                                IntStream.range(0, batch.size())
                                    .map(row -> (int) Column.integer(batch.column(0), row))
                                    .flatMap(
                                        n ->
                                            IntStream.of(
                                                (3 * n + 1) % modulus, (n + seeds) % modulus))
                                    .toArray()))));
    return new Recursion(range(seeds), step, table, all, all ? 4 : Long.MAX_VALUE, means);
  }

  private static Source range(int size) {
    return Source.of(
        INTS,
        () -> Batches.slices(Batch.of(IntColumn.of(IntStream.range(0, size).toArray())), 4_000));
  }

  @Test
  void recursionsFindTheSameRows() {
    for (int seed = 0; seed < 6; seed++) {
      int seeds = seed < 3 ? 1 : 2_000;
      compare(seed, false, means -> reach(seeds, 20_011, false, means));
      compare(seed, false, means -> reach(seeds, 20_011, true, means));
    }
    assertThat(spilled).isGreaterThan(5);
  }

  @Test
  void aSharedResultIsReadManyTimesAndCarriesAnyObject() {
    Object[] objects =
        Stream.generate(() -> Arrays.asList(new Object(), null)).limit(20_000).toArray();
    Iterator<BatchStream> once =
        List.of(Batches.slices(Batch.of(new ObjectColumn(objects)), 4_000)).iterator();
    Execution tight = tight(1);
    try (SharedResult shared =
        new SharedResult(Source.of(List.of(Column.Kind.OBJECT), once::next), tight)) {
      for (int reader = 0; reader < 2; reader++) {
        assertThat(RandomRows.read(shared).stream().map(row -> row.get(0)).toArray())
            .isEqualTo(objects);
      }
    }
    assertThat(tight.folder().written()).hasPositiveValue();
    assertThat(tight.memory().reserved()).isZero();
  }

  private static List<Source> operators(Execution means) {
    Source input = range(60_000);
    List<SortKey> keys = List.of(new SortKey(0, true, false));
    return List.of(
        new Sort(input, keys, means),
        new TopK(input, keys, 25_000, means),
        new Window(input, List.of(), keys, List.of(Ranking.RANK), INTS, means),
        new SetOperation(SetOperation.Mode.INTERSECT_ALL, input, input, means),
        new SharedResult(input, means),
        reach(60_000, 60_013, false, means));
  }

  /** Runs each operator with a disk of its own, of which nothing may then be in use. */
  private void eachLeavesNothing(
      int kilobytes, UnaryOperator<Execution> change, Consumer<Source> use) throws IOException {
    try (FileSystem disk =
        Jimfs.newFileSystem(
            Configuration.unix().toBuilder().setMaxSize(1024L * kilobytes).build())) {
      Path folder = Files.createDirectory(disk.getPath("/spill"));
      FileStore store = Files.getFileStore(folder);
      Execution means = change.apply(tight(1).withFolder(new SpillFolder(folder)));
      for (Source operator : operators(means)) {
        use.accept(operator);
        assertThat(store.getUnallocatedSpace()).isEqualTo(store.getTotalSpace());
        assertThat(folder).isEmptyDirectory();
        assertThat(means.memory().reserved()).isZero();
      }
    }
  }

  private static Consumer<Source> failsWith(String... words) {
    return operator ->
        assertThatThrownBy(() -> RandomRows.read(operator))
            .isInstanceOf(MpcException.class)
            .hasMessageContainingAll(words);
  }

  @Test
  void aFullDisk() throws IOException {
    eachLeavesNothing(
        32,
        means -> means,
        failsWith("Cannot write the spill file in /spill", "out of disk space"));
  }

  @Test
  void aFolderThatCannotBeWritten() throws IOException {
    Path file = Files.createFile(directory.resolve("file"));
    eachLeavesNothing(
        32,
        means -> means.withFolder(new SpillFolder(file)),
        failsWith("Cannot create a spill file in " + file, "spillDirectory"));
  }

  @Test
  void aCancelledOperatorLeavesNothing() throws IOException {
    AtomicInteger checks = new AtomicInteger();
    Cancellation cancellation =
        () -> {
          if (checks.incrementAndGet() > 70) {
            throw new MpcException("cancelled");
          }
        };
    eachLeavesNothing(
        1 << 14,
        means -> means.withCancellation(cancellation),
        failsWith("cancelled").andThen(operator -> checks.set(0)));
  }

  @Test
  void anOperatorThatIsClosedUnreadLeavesNothing() throws IOException {
    eachLeavesNothing(
        1 << 14,
        means -> means,
        operator -> {
          try (BatchStream rows = operator.open()) {
            assertThat(rows.next()).isNotNull();
          }
          if (operator instanceof SharedResult shared) {
            shared.close();
          }
        });
  }

  @Test
  void aKilledProcessLeavesNoFile() throws IOException, InterruptedException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process child =
        new ProcessBuilder(
                java,
                "-Xmx64m",
                "-cp",
                System.getProperty("java.class.path"),
                StalledSort.class.getName(),
                directory.toString())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try (BufferedReader output = child.inputReader(UTF_8)) {
      assertThat(output.readLine()).isEqualTo("first row 59999");
      Path descriptors = Path.of("/proc", Long.toString(child.pid()), "fd");
      if (Files.isDirectory(descriptors)) {
        List<Path> targets = new ArrayList<>();
        for (Path descriptor : MoreFiles.listFiles(descriptors)) {
          targets.add(Files.readSymbolicLink(descriptor));
        }
        assertThat(targets).extracting(Path::getParent).contains(directory.toRealPath());
      }
    } finally {
      child.destroyForcibly().waitFor();
    }
    assertThat(child.exitValue()).isNotZero();
    assertThat(directory).isEmptyDirectory();
  }

  /** A process that stops in the middle of a merge, until its input is closed. */
  static final class StalledSort {
    private StalledSort() {}

    public static void main(String[] args) throws IOException {
      Execution means =
          Execution.inline()
              .withMemory(MemoryBudget.of(64 << 10))
              .withFolder(new SpillFolder(Path.of(args[0])));
      try (BatchStream rows = operators(means).get(0).open()) {
        System.out.println("first row " + requireNonNull(rows.next()).column(0).get(0));
        System.in.transferTo(OutputStream.nullOutputStream());
      }
    }
  }
}
