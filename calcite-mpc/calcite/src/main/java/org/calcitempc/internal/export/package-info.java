/** How the driver hands a result to the writers of files, which are in another module. */
@NullMarked
package org.calcitempc.internal.export;

import org.jspecify.annotations.NullMarked;
