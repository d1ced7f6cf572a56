package io.eknockoff.learner;

import io.eknockoff.runtime.Internal;

/** The built-in learners, by the names that flags and parameters use. */
@Internal
public enum Learners {
  LASSO,
  DNN,
  KRR;

  /** The learner with its default settings. */
  public Learner withDefaults() {
    return switch (this) {
      case LASSO -> Lasso.withDefaults();
      case DNN -> Network.withDefaults();
      case KRR -> KernelRidge.withDefaults();
    };
  }
}
