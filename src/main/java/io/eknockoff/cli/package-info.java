/** The command line. Results go to standard output, and everything else to standard error. */
@NullMarked
package io.eknockoff.cli;

import org.jspecify.annotations.NullMarked;
