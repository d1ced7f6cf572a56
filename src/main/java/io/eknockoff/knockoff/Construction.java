package io.eknockoff.knockoff;

/** How S is chosen, which says how unlike its original each Gaussian knockoff is. */
public enum Construction {
  /** The same share of every feature's variance, as large as possible. */
  EQUICORRELATED,
  /** Minimum variance-based reconstructability (Spector and Janson, 2022). */
  MVR,
  /** Maximum entropy of the features and knockoffs together. */
  MAX_ENTROPY,
  /** The largest sum of shares: the semidefinite programme. */
  SDP,
  /** The same share of every feature's variance given the others. It needs no p x p matrix. */
  CONDITIONAL
}
