/** eknockoff inside a DL4J pipeline: data sets and iterators in, a preprocessor out. */
@NullMarked
package io.eknockoff.pipeline;

import org.jspecify.annotations.NullMarked;
