/** The kinds of target: a family has their scale, link, variance and loss. */
@NullMarked
package io.eknockoff.family;

import org.jspecify.annotations.NullMarked;
