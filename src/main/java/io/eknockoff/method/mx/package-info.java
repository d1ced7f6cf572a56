/** Model-X knockoffs. */
@NullMarked
package io.eknockoff.method.mx;

import org.jspecify.annotations.NullMarked;
