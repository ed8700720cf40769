package org.calcitempc.internal.export;

import org.apache.calcite.rel.type.RelDataType;
import org.calcitempc.internal.vector.BatchStream;

/**
 * The rows of a result set as vectors. The driver's result sets unwrap to this before their first
 * row is read, and are not read by rows afterwards. Closing the result set closes the batches.
 *
 * @param batches hold each field in the form that {@code Representation} gives for its type
 */
public record ResultVectors(RelDataType rowType, BatchStream batches) {}
