/**
 * Delimited text, read in three steps. {@code Sniffer} finds the layout in the file's first rows.
 * {@code Survey} reads the whole file to infer types and to cut it into blocks of whole rows.
 * {@code BlockReader} turns a block into columns, so that blocks can be read in parallel, one at a
 * time, or in another process.
 */
@NullMarked
package org.calcitempc.internal.files.text;

import org.jspecify.annotations.NullMarked;
