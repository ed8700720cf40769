package org.calcitempc.internal.engine;

import java.io.Serializable;
import org.calcitempc.internal.page.Traffic;

/**
 * The disk traffic of a join that did not fit in memory.
 *
 * @param blockSize bytes in a full block
 * @param boundBlocks the blocks that the external-memory bound allows, without its constant
 */
public record SpillIo(
    int blockSize,
    long blocksWritten,
    long bytesWritten,
    long blocksRead,
    long bytesRead,
    double boundBlocks)
    implements Serializable {

  /** The traffic of a join that stayed in memory. */
  public static final SpillIo NONE = new SpillIo(0, 0, 0, 0, 0, 0);

  public SpillIo plus(SpillIo other) {
    return new SpillIo(
        Math.max(blockSize, other.blockSize),
        blocksWritten + other.blocksWritten,
        bytesWritten + other.bytesWritten,
        blocksRead + other.blocksRead,
        bytesRead + other.bytesRead,
        boundBlocks + other.boundBlocks);
  }

  public static SpillIo of(Traffic traffic, double boundBlocks) {
    return new SpillIo(
        traffic.blockSize(),
        traffic.blocksWritten(),
        traffic.bytesWritten(),
        traffic.blocksRead(),
        traffic.bytesRead(),
        boundBlocks);
  }
}
