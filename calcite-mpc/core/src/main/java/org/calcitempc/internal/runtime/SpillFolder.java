package org.calcitempc.internal.runtime;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;

/** Where an operator writes what it has no memory for, and the bytes that it has moved there. */
public record SpillFolder(Path path, AtomicLong written, AtomicLong read) {
  public SpillFolder(Path path) {
    this(path, new AtomicLong(), new AtomicLong());
  }

  public void count(long bytesWritten, long bytesRead) {
    written.addAndGet(bytesWritten);
    read.addAndGet(bytesRead);
  }
}
