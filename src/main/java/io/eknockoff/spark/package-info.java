/** eknockoff on Apache Spark 3.5: an ML estimator, its model, and a job for spark-submit. */
@NullMarked
package io.eknockoff.spark;

import org.jspecify.annotations.NullMarked;
