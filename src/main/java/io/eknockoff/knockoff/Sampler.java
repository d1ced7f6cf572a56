package io.eknockoff.knockoff;

/** Where knockoffs come from. */
public enum Sampler {
  /** A joint normal law with Ledoit and Wolf's covariance, or with the caller's. */
  GAUSSIAN,
  /** A joint normal law with a sparse precision: each column regressed on a few earlier ones. */
  SPARSE,
  /** One column after the other, each in values of its own kind (Kormaksson et al., 2021). */
  SEQUENTIAL
}
