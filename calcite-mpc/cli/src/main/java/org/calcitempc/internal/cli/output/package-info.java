/** Writing results: tables, CSV and JSON, to a stream or atomically to a file. */
@NullMarked
package org.calcitempc.internal.cli.output;

import org.jspecify.annotations.NullMarked;
