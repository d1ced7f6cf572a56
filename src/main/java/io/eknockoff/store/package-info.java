/** How columns are held: a store hands out columns, blocks of them, and products with them. */
@NullMarked
package io.eknockoff.store;

import org.jspecify.annotations.NullMarked;
