package org.calcitempc.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RehearsalTest {
  /** The launcher discards the archive of a rehearsal that fails, and says nothing. */
  @Test
  void itsCommandsSucceed() {
    assertThat(Rehearsal.run()).isZero();
  }
}
