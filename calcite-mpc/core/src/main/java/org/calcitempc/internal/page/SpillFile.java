package org.calcitempc.internal.page;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.CRC32C;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchCodec;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/**
 * The one file of a join or an operator, as blocks that any thread can write, read and free. The
 * file loses its name as soon as it is open, so the system takes it back however the process ends.
 *
 * <p>A block is known by an address, which holds its checksum as well as its place. A negative
 * place is that of a block which has stayed in memory.
 */
public final class SpillFile implements AutoCloseable {
  private static final String PREFIX = "calcite-mpc-";
  private static final String SUFFIX = ".spill";
  private static final Set<Path> SWEPT = ConcurrentHashMap.newKeySet();

  /** Null until a block goes to disk. */
  private @Nullable FileChannel channel;

  private boolean closed;

  private final Path directory;
  private final int blockSize;
  private final BitSet used = new BitSet();
  private int firstFree;
  private final Map<Long, byte[]> resident = new ConcurrentHashMap<>();
  private long residentRoom;
  private int lastResident;
  private @Nullable PinnedValues pinned;
  private final AtomicLong blocksWritten = new AtomicLong();
  private final AtomicLong bytesWritten = new AtomicLong();
  private final AtomicLong blocksRead = new AtomicLong();
  private final AtomicLong bytesRead = new AtomicLong();

  public SpillFile(@Nullable FileChannel channel, Path directory, int blockSize) {
    this.channel = channel;
    this.directory = directory;
    this.blockSize = blockSize;
  }

  public static SpillFile create(Path directory, int blockSize) {
    return new SpillFile(open(directory), directory, blockSize);
  }

  /** Returns a file that keeps so many bytes in memory, and is created only if there are more. */
  public static SpillFile overflowing(Path directory, int blockSize, long residentBytes) {
    SpillFile file = new SpillFile(null, directory, blockSize);
    file.residentRoom = residentBytes;
    return file;
  }

  /** Returns a file that is created by its first block, and that takes any object as a value. */
  static SpillFile pinning(Path directory, int blockSize) {
    SpillFile file = new SpillFile(null, directory, blockSize);
    file.pinned = new PinnedValues();
    return file;
  }

  byte[] encode(Batch batch, Selection rows) {
    return pinned == null
        ? BatchCodec.encode(batch, rows)
        : BatchCodec.encode(pinned.pin(batch.select(rows)));
  }

  Batch decode(List<Column.Kind> kinds, List<byte[]> pages) {
    Batch batch = BatchCodec.decode(kinds, pages);
    return pinned == null ? batch : pinned.restore(batch);
  }

  private synchronized FileChannel channel() throws ClosedChannelException {
    if (closed) {
      throw new ClosedChannelException();
    }
    if (channel == null) {
      channel = open(directory);
    }
    return channel;
  }

  private static FileChannel open(Path directory) {
    Path path = directory.resolve(PREFIX + UUID.randomUUID() + SUFFIX);
    Set<OpenOption> options = Set.of(CREATE_NEW, READ, WRITE, DELETE_ON_CLOSE);
    try {
      FileChannel channel =
          directory.getFileSystem().supportedFileAttributeViews().contains("posix")
              ? FileChannel.open(
                  path,
                  options,
                  PosixFilePermissions.asFileAttribute(
                      PosixFilePermissions.fromString("rw-------")))
              : FileChannel.open(path, options);
      unlink(path);
      if (SWEPT.add(directory)) {
        sweep(directory);
      }
      return channel;
    } catch (IOException e) {
      throw failure("create a spill file", directory, e);
    }
  }

  /** Removes what a process left that was killed between opening its file and unlinking it. */
  private static void sweep(Path directory) {
    try (DirectoryStream<Path> left = Files.newDirectoryStream(directory, PREFIX + "*" + SUFFIX)) {
      left.forEach(SpillFile::unlink);
    } catch (IOException | DirectoryIteratorException ignored) {
      // A folder that cannot be listed may still be written to.
    }
  }

  private static void unlink(Path path) {
    try {
      Files.deleteIfExists(path);
    } catch (IOException ignored) {
      // It is another user's, or this system deletes an open file only when it is closed.
    }
  }

  public int blockSize() {
    return blockSize;
  }

  /** Writes the first bytes of an array as a block, and returns its address. */
  long write(byte[] bytes, int length) {
    long place = residentPlace(length);
    if (place < 0) {
      resident.put(place, Arrays.copyOf(bytes, length));
      return place;
    }
    int block = allocate();
    ByteBuffer buffer = ByteBuffer.wrap(bytes, 0, length);
    try {
      while (buffer.hasRemaining()) {
        channel().write(buffer, (long) block * blockSize + buffer.position());
      }
    } catch (IOException e) {
      throw failure("write the spill file", directory, e);
    }
    blocksWritten.incrementAndGet();
    bytesWritten.addAndGet(length);
    return (long) checksum(bytes, 0, length) << Integer.SIZE | block;
  }

  /** Reads a block of a known length. */
  void read(long address, byte[] bytes, int offset, int length) {
    byte[] kept = (int) address < 0 ? resident.get(address) : null;
    if (kept != null) {
      System.arraycopy(kept, 0, bytes, offset, length);
      return;
    }
    long start = (long) (int) address * blockSize;
    ByteBuffer buffer = ByteBuffer.wrap(bytes, offset, length);
    try {
      while (buffer.hasRemaining()) {
        if (channel().read(buffer, start + buffer.position() - offset) < 0) {
          throw damaged("it ends too early", start);
        }
      }
    } catch (IOException e) {
      throw failure("read the spill file", directory, e);
    }
    if (checksum(bytes, offset, length) != (int) (address >>> Integer.SIZE)) {
      throw damaged("a checksum does not match", start);
    }
    blocksRead.incrementAndGet();
    bytesRead.addAndGet(length);
  }

  synchronized void free(long address) {
    if ((int) address >= 0) {
      used.clear((int) address);
      firstFree = Math.min(firstFree, (int) address);
    } else {
      byte[] kept = resident.remove(address);
      residentRoom += kept == null ? 0 : kept.length;
    }
  }

  public Traffic traffic() {
    return new Traffic(
        blockSize, blocksWritten.get(), bytesWritten.get(), blocksRead.get(), bytesRead.get());
  }

  @Override
  public synchronized void close() {
    closed = true;
    resident.clear();
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException ignored) {
      // All that was read had the right checksum, and nothing more will be read.
    }
  }

  /** Returns a place in memory, or 0 if there is no room. */
  private synchronized int residentPlace(int length) {
    if (length > residentRoom) {
      return 0;
    }
    residentRoom -= length;
    return --lastResident;
  }

  private synchronized int allocate() {
    int block = used.nextClearBit(firstFree);
    used.set(block);
    firstFree = block + 1;
    return block;
  }

  private static int checksum(byte[] bytes, int offset, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, offset, length);
    return (int) crc.getValue();
  }

  private MpcException damaged(String sign, long position) {
    return new MpcException(
        "The spill file in " + directory + " is damaged: " + sign + ", at byte " + position);
  }

  private static MpcException failure(String action, Path directory, IOException e) {
    if (e instanceof ClosedChannelException) {
      String how = e instanceof ClosedByInterruptException ? "interrupted" : "closed";
      return new MpcException("The statement was " + how, e);
    }
    String reason;
    if (e instanceof NoSuchFileException) {
      reason = "no such folder";
    } else if (e instanceof AccessDeniedException) {
      reason = "permission denied";
    } else {
      reason = e instanceof FileSystemException named ? named.getReason() : e.getMessage();
    }
    return new MpcException(
        "Cannot %s in %s: %s. Choose another 'spillDirectory', or raise 'memory'"
            .formatted(action, directory, reason == null ? e : reason),
        e);
  }
}
