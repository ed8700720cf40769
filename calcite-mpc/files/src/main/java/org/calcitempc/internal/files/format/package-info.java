/** What every file format delivers: typed fields, columns and splits. */
@NullMarked
package org.calcitempc.internal.files.format;

import org.jspecify.annotations.NullMarked;
