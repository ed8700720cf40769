package org.calcitempc.internal.statement;

import org.calcitempc.internal.operator.Meter;

/**
 * What an operator did in one execution.
 *
 * @param rows how many it gave
 * @param nanos how long its reader waited for it, less what it waited for its own inputs
 * @param bytesWritten what it wrote to disk
 */
public record OperatorReport(
    OperatorLabel label, long rows, long nanos, long bytesWritten, long bytesRead) {
  static OperatorReport of(OperatorLabel label, Meter meter) {
    return new OperatorReport(
        label, meter.rows(), meter.nanos(), meter.bytesWritten(), meter.bytesRead());
  }
}
