/** The flags and conventions that the command line and the Spark job share. */
@NullMarked
package io.eknockoff.command;

import org.jspecify.annotations.NullMarked;
