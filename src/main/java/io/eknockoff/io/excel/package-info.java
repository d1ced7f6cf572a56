/** Excel workbooks. */
@NullMarked
package io.eknockoff.io.excel;

import org.jspecify.annotations.NullMarked;
