package org.calcitempc.internal.files;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.files.text.Overrides;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.Preparation;
import org.jspecify.annotations.Nullable;

/**
 * The file or folder behind a table. It is read on first use, and again whenever it has changed.
 */
final class DataFile {

  /** More than one if their names give the same table name, which is an error on use. */
  private final List<Path> paths;

  private final MemoryBudget resident;
  private final TimeTypes times;
  private final Cluster.Finder clusters;
  private final AtomicReference<FileTable> table = new AtomicReference<>(new FileTable(this));
  private volatile @Nullable FileVersion version;

  DataFile(List<Path> paths, MemoryBudget resident, TimeTypes times, Cluster.Finder clusters) {
    this.paths = paths;
    this.resident = resident;
    this.times = times;
    this.clusters = clusters;
  }

  /** Returns the means of loading: every processor, since no query runs until it is done. */
  static Execution loading(Cancellation cancellation) {
    return new Execution(
        ForkJoinPool.commonPool(),
        Runtime.getRuntime().availableProcessors(),
        MemoryBudget.SHARED,
        cancellation);
  }

  Path path() {
    return paths.get(0);
  }

  boolean isMadeOf(List<Path> others) {
    return paths.equals(others);
  }

  /** Returns a table that will have the file's present row type. Does not read the file. */
  FileTable table() {
    return table.updateAndGet(known -> known.isUpToDate() ? known : new FileTable(this));
  }

  /** Returns whether a version is still what the file holds. */
  boolean holds(FileVersion candidate) {
    try {
      return candidate.stamps().equals(stamps());
    } catch (MpcException e) {
      return false;
    }
  }

  synchronized FileVersion version() {
    if (paths.size() > 1) {
      throw new MpcException(
          "The files %s in %s give the same table name; rename one, or pass one file as 'data'"
              .formatted(paths.stream().map(Path::getFileName).toList(), path().getParent()));
    }
    FileVersion.Stamps stamps = stamps();
    FileVersion known = version;
    if (known != null && known.stamps().equals(stamps)) {
      return known;
    }
    forget();
    Contents contents = read(List.copyOf(stamps.data().keySet()));
    if (!stamps.equals(stamps())) {
      throw FileErrors.changed(path());
    }
    FileVersion fresh = new FileVersion(stamps, contents, resident.child());
    version = fresh;
    return fresh;
  }

  private FileVersion.Stamps stamps() {
    List<Path> files = Files.isDirectory(path()) ? PartFiles.of(path()) : List.of(path());
    Map<Path, Stamp> data = new LinkedHashMap<>();
    files.forEach(file -> data.put(file, Stamp.of(file)));
    Map<Path, Stamp> options = new HashMap<>();
    Stream.concat(Stream.of(path()), files.stream())
        .distinct()
        .map(Overrides::fileOf)
        .forEach(file -> options.computeIfAbsent(file, Stamp::ofOptional));
    return new FileVersion.Stamps(data, options);
  }

  private Contents read(List<Path> files) {
    Cancellation statement = Preparation.cancellation();
    Thread caller = Thread.currentThread();
    Cancellation interruption =
        () -> {
          statement.check();
          if (caller.isInterrupted()) {
            throw new MpcException("Interrupted while reading " + path());
          }
        };
    Formats formats = new Formats(times, loading(interruption), clusters.find(interruption));
    return Files.isDirectory(path()) ? formats.openParts(path(), files) : formats.openFile(path());
  }

  /** Gives up what was loaded. */
  void forget() {
    FileVersion known = version;
    version = null;
    if (known != null) {
      known.release();
    }
  }
}
