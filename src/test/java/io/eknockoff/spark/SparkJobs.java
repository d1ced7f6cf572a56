package io.eknockoff.spark;

import io.eknockoff.cli.Ran;

/** Runs the Spark job for tests of other packages. */
public final class SparkJobs {
  private SparkJobs() {}

  public static Ran run(Object... args) {
    return Ran.with(new SelectJob(), args);
  }
}
