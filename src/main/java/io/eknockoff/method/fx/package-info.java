/** Fixed-X knockoffs. */
@NullMarked
package io.eknockoff.method.fx;

import org.jspecify.annotations.NullMarked;
