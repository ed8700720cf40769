package org.calcitempc.internal.page;

import java.io.Serializable;

/**
 * What has gone to and from a spill file.
 *
 * @param blockSize bytes in a full block; the last block of a fragment is shorter
 */
public record Traffic(
    int blockSize, long blocksWritten, long bytesWritten, long blocksRead, long bytesRead)
    implements Serializable {}
