/** Completes SQL at the shell's prompt. */
@NullMarked
package org.calcitempc.internal.cli.completion;

import org.jspecify.annotations.NullMarked;
