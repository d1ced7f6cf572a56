/** Files as tables of cells, with a package for each format. */
@NullMarked
package io.eknockoff.io;

import org.jspecify.annotations.NullMarked;
