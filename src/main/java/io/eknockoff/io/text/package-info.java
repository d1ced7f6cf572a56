/** CSV and its relatives. */
@NullMarked
package io.eknockoff.io.text;

import org.jspecify.annotations.NullMarked;
