/** Features with their names, kinds and groups; the target; splits of the rows. */
@NullMarked
package io.eknockoff.data;

import org.jspecify.annotations.NullMarked;
