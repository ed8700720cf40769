package org.calcitempc.internal.spill;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.calcitempc.internal.spill.Fixtures.TRIANGLES;
import static org.calcitempc.internal.spill.Fixtures.atom;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.calcitempc.internal.engine.JoinRun;
import org.calcitempc.internal.engine.Joins;
import org.calcitempc.internal.generate.Graphs;
import org.calcitempc.internal.join.NestedLoops;
import org.calcitempc.internal.page.SpillFile;
import org.calcitempc.internal.plan.strategy.Planner;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A fault is an error that names its cause, and no way of ending leaves anything behind. */
class FaultsTest {
  private static final long BUDGET = 256 << 10;
  private static final List<Batch> EDGES = List.of(Graphs.skewed(2_000, 20_000, 0.3, 1));
  private static final JoinQuery PATHS =
      Fixtures.query(new Output.Rows(List.of(new ColumnRef(0, 0))), atom(0, 0, 1), atom(0, 1, 2));

  @TempDir Path directory;

  private final Execution execution = Fixtures.execution(BUDGET, 2);

  /** The smaller disk fills while the input is read, and the larger while it is routed. */
  @ParameterizedTest
  @ValueSource(ints = {32, 80})
  void aFullDisk(int kilobytes) throws IOException {
    try (FileSystem small = disk(kilobytes)) {
      Path folder = Files.createDirectory(small.getPath("/spill"));
      assertThatThrownBy(() -> NestedLoops.read(TRIANGLES, start(TRIANGLES, folder, execution)))
          .isInstanceOf(MpcException.class)
          .hasMessageContainingAll("/spill", "out of disk space", "spillDirectory");
      assertReleased(folder);
    }
  }

  @Test
  void aFolderThatCannotBeWritten() throws IOException {
    Path missing = directory.resolve("missing");
    assertThatThrownBy(() -> start(TRIANGLES, missing, execution))
        .hasMessageContainingAll(missing.toString(), "no such folder");
    Path file = Files.createFile(directory.resolve("file"));
    assertThatThrownBy(() -> start(TRIANGLES, file, execution))
        .isInstanceOf(MpcException.class)
        .hasMessageContainingAll("Cannot create a spill file", file.toString());
    assertThat(execution.memory().available()).isEqualTo(BUDGET);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDamagedFile(boolean truncated) throws IOException {
    try (FileChannel channel = FileChannel.open(directory.resolve("f"), CREATE_NEW, READ, WRITE);
        DiskJoin join =
            new DiskJoin(
                TRIANGLES,
                Fixtures.streamed(EDGES),
                Fixtures.options(directory),
                execution,
                blockSize -> new SpillFile(channel, directory, blockSize))) {
      if (truncated) {
        channel.truncate(channel.size() - 1);
      } else {
        channel.write(ByteBuffer.wrap(new byte[] {-1, -1, -1, -1}), channel.size() / 2);
      }
      assertThatThrownBy(() -> join.run(join.plan(Planner::decide).plan()))
          .isInstanceOf(MpcException.class)
          .hasMessageContaining("spill file in " + directory + " is damaged");
    }
  }

  @Test
  void aCancelledJoinLeavesNothing() throws IOException {
    try (FileSystem disk = disk(1 << 14)) {
      Path folder = Files.createDirectory(disk.getPath("/spill"));
      for (int polls : new int[] {1, 30, 100, 1_000}) {
        AtomicInteger left = new AtomicInteger(polls);
        Execution cancelling =
            execution.withCancellation(
                () -> {
                  if (left.decrementAndGet() < 0) {
                    throw new MpcException("cancelled");
                  }
                });
        assertThatThrownBy(() -> NestedLoops.read(TRIANGLES, start(TRIANGLES, folder, cancelling)))
            .hasMessage("cancelled");
        assertReleased(folder);
      }
    }
  }

  @Test
  void aClosedJoinLeavesNothingAndIsNotTakenForEnded() throws IOException {
    try (FileSystem disk = disk(1 << 14)) {
      Path folder = Files.createDirectory(disk.getPath("/spill"));
      JoinRun run = start(PATHS, folder, execution);
      assertThat(run.next()).isNotNull();
      FileStore store = Files.getFileStore(folder);
      assertThat(store.getUnallocatedSpace()).isLessThan(store.getTotalSpace());
      run.close();
      assertReleased(folder);
      assertThatThrownBy(run::next).hasMessage("The join was closed");
    }
  }

  /** With no name, the file cannot outlive a killed process. */
  @Test
  void theOneOpenFileIsPrivateAndHasNoName() throws IOException {
    Path descriptors = Path.of("/proc/self/fd");
    assumeTrue(Files.isDirectory(descriptors));
    try (JoinRun run = start(PATHS, directory, execution);
        Stream<Path> open = Files.list(descriptors)) {
      assertThat(run.next()).isNotNull();
      assertThat(directory).isEmptyDirectory();
      List<Path> own = open.filter(this::pointsIntoDirectory).toList();
      assertThat(own).hasSize(1);
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(own.get(0))))
          .isEqualTo("rw-------");
    }
  }

  @Test
  void whatAKilledProcessLeftIsRemoved() throws IOException {
    Path left = Files.createFile(directory.resolve("calcite-mpc-1234.spill"));
    Path other = Files.createFile(directory.resolve("notes.spill"));
    start(PATHS, directory, execution).close();
    assertThat(left).doesNotExist();
    assertThat(other).exists();
  }

  @Test
  void aBudgetBelowTheMinimumIsRefused() {
    assertThatThrownBy(() -> start(TRIANGLES, directory, Fixtures.execution(10_000, 2)))
        .isInstanceOf(MpcException.class)
        .hasMessageContainingAll("'memory'", "10000", "the minimum is 64k");
  }

  @Test
  void theMinimumForWideRowsIsEnough() {
    List<Batch> wide =
        List.of(
            Batch.of(
                Fixtures.ints(12, row -> row),
                Fixtures.column(Column.Kind.OBJECT, 12, row -> "x".repeat(200_000) + row)));
    JoinQuery query =
        Fixtures.query(new Output.Rows(List.of(new ColumnRef(0, 1))), atom(0, 0), atom(0, 0));
    Throwable refusal = catchThrowable(() -> run(query, wide, execution));
    assertThat(refusal).hasMessageMatching(".*the minimum is \\d+k");
    long minimum = 1024 * Long.parseLong(refusal.getMessage().replaceAll(".* (\\d+)k", "$1"));
    assertThat(run(query, wide, Fixtures.execution(minimum, 2))).hasSize(12);
  }

  @Test
  void aValueThatCannotBeWrittenIsNamed() {
    Batch table =
        Batch.of(
            Fixtures.ints(20_000, row -> row),
            Fixtures.column(Column.Kind.OBJECT, 20_000, row -> new Object()));
    JoinQuery query =
        Fixtures.query(new Output.Rows(List.of(new ColumnRef(0, 1))), atom(0, 0), atom(0, 0));
    assertThatThrownBy(() -> run(query, List.of(table), execution))
        .hasMessageContaining("java.lang.Object cannot be written to disk");
  }

  @Test
  void joinsRunWhileOthersHoldTheWholeBudget() {
    List<JoinRun> runs = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      runs.add(start(PATHS, directory, execution));
    }
    assertThat(execution.memory().available()).isZero();
    List<String> expected = Fixtures.inMemory(PATHS, EDGES);
    runs.forEach(run -> assertThat(NestedLoops.read(PATHS, run).equals(expected)).isTrue());
    assertThat(execution.memory().available()).isEqualTo(BUDGET);
  }

  private List<String> run(JoinQuery query, List<Batch> tables, Execution means) {
    return NestedLoops.read(
        query, Joins.start(query, Fixtures.streamed(tables), Fixtures.options(directory), means));
  }

  private static JoinRun start(JoinQuery query, Path folder, Execution means) {
    return Joins.start(query, Fixtures.streamed(EDGES), Fixtures.options(folder), means);
  }

  private static FileSystem disk(int kilobytes) {
    return Jimfs.newFileSystem(
        Configuration.unix().toBuilder().setMaxSize(1024L * kilobytes).build());
  }

  private void assertReleased(Path folder) throws IOException {
    FileStore store = Files.getFileStore(folder);
    assertThat(store.getUnallocatedSpace()).isEqualTo(store.getTotalSpace());
    assertThat(execution.memory().available()).isEqualTo(BUDGET);
  }

  private boolean pointsIntoDirectory(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).startsWith(directory.toRealPath());
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }
}
