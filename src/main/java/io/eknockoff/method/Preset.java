package io.eknockoff.method;

/** Which network method {@code deeppink} trains. */
public enum Preset {
  /** Two layers of at most 64 units and 60 epochs, which take seconds. */
  DEFAULT,
  /** As Zhao, Chen et al. ran it: two layers as wide as the table, batches of 100, 500 epochs. */
  PAPER
}
