/** Models of the features, and samplers of their stand-ins. */
@NullMarked
package io.eknockoff.knockoff;

import org.jspecify.annotations.NullMarked;
