/** The only home of ND4J's quirks: transfers, products, factorisations, memory and the backend. */
@NullMarked
package io.eknockoff.tensor;

import org.jspecify.annotations.NullMarked;
