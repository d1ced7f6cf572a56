/** Selections as text, CSV, JSON and a web page. */
@NullMarked
package io.eknockoff.report;

import org.jspecify.annotations.NullMarked;
