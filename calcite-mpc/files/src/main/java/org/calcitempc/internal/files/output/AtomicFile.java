package org.calcitempc.internal.files.output;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.calcitempc.internal.runtime.MpcException;

/** A file that appears, or replaces an older one, only once all of it is written. */
public final class AtomicFile implements Closeable {
  /** The drafts that are open. {@code File.deleteOnExit} would remember every one for ever. */
  private static final Set<Path> DRAFTS = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> DRAFTS.forEach(draft -> draft.toFile().delete())));
  }

  private final Path target;
  private final Path draft;
  private final FileChannel channel;

  private AtomicFile(Path target, Path draft, FileChannel channel) {
    this.target = target;
    this.draft = draft;
    this.channel = channel;
  }

  /** Opens a draft beside the file, so that a path that cannot be written fails before any work. */
  public static AtomicFile create(Path path) throws IOException {
    boolean exists = Files.exists(path);
    if (Files.isDirectory(path)) {
      throw new MpcException("Cannot write " + path + ": it is a folder.");
    }
    if (exists && !Files.isRegularFile(path)) {
      // A device or a pipe is written in place, and must not be replaced.
      return new AtomicFile(path, path, FileChannel.open(path, StandardOpenOption.WRITE));
    }
    Path target = exists ? path.toRealPath() : path.toAbsolutePath();
    Path draft = target.resolveSibling(".mpc-" + UUID.randomUUID() + ".tmp");
    if (!Files.isDirectory(target.resolveSibling("."))) {
      throw new MpcException("Cannot write " + path + ": its folder does not exist.");
    }
    if (!Files.isWritable(target.resolveSibling(".")) || (exists && !Files.isWritable(target))) {
      throw new AccessDeniedException(path.toString());
    }
    DRAFTS.add(draft);
    FileChannel channel =
        FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
    if (exists && old != null) {
      Files.setPosixFilePermissions(draft, old.readAttributes().permissions());
    }
    return new AtomicFile(target, draft, channel);
  }

  /** Returns an unbuffered stream to the draft. */
  public OutputStream stream() {
    return Channels.newOutputStream(channel);
  }

  public void commit() throws IOException {
    if (!draft.equals(target)) {
      channel.force(false);
      channel.close();
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  /** Discards the draft, unless it was committed. */
  @Override
  public void close() throws IOException {
    channel.close();
    if (!draft.equals(target)) {
      Files.deleteIfExists(draft);
      DRAFTS.remove(draft);
    }
  }
}
