package org.calcitempc.internal.files;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicReference;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.FileAccess;
import org.calcitempc.internal.table.Preparation;
import org.jspecify.annotations.Nullable;

/** The files behind a table. They are read on first use, and again whenever they have changed. */
final class DataFile {

  private final TableFiles files;
  private final FileAccess access;
  private final MemoryBudget resident;
  private final TimeTypes times;
  private final Cluster.Finder clusters;
  private final AtomicReference<FileTable> table = new AtomicReference<>(new FileTable(this));
  private volatile @Nullable FileVersion version;

  DataFile(
      TableFiles files,
      FileAccess access,
      MemoryBudget resident,
      TimeTypes times,
      Cluster.Finder clusters) {
    this.files = files;
    this.access = access;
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
    return files.path();
  }

  boolean isMadeOf(TableFiles others) {
    return files.equals(others);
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
    FileVersion.Stamps stamps = stamps();
    FileVersion known = version;
    if (known != null && known.stamps().equals(stamps) && !known.hasFailed()) {
      return known;
    }
    forget();
    Contents contents = read(stamps.listing());
    if (!stamps.equals(stamps())) {
      throw FileErrors.changed(path());
    }
    FileVersion fresh = new FileVersion(stamps, contents, resident.child());
    version = fresh;
    return fresh;
  }

  private FileVersion.Stamps stamps() {
    TableFiles.Listing listing = files.list(access);
    Map<Path, Stamp> stamps = new HashMap<>();
    listing.files().forEach(file -> stamps.put(file, Stamp.of(file)));
    listing.optionsFiles().forEach(file -> stamps.computeIfAbsent(file, Stamp::ofOptional));
    return new FileVersion.Stamps(listing, stamps);
  }

  private Contents read(TableFiles.Listing listing) {
    Cancellation statement = Preparation.cancellation();
    Thread caller = Thread.currentThread();
    Cancellation interruption =
        () -> {
          statement.check();
          if (caller.isInterrupted()) {
            throw new MpcException("Interrupted while reading " + path());
          }
        };
    return new Formats(times, loading(interruption), clusters.find(interruption)).open(listing);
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
