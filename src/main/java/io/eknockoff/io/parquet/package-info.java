/** Apache Parquet. */
@NullMarked
package io.eknockoff.io.parquet;

import org.jspecify.annotations.NullMarked;
