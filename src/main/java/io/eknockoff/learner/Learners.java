package io.eknockoff.learner;

import io.eknockoff.runtime.Internal;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The built-in learners, by the names that flags and parameters use. */
@Internal
@SuppressWarnings("ImmutableEnumChecker") // the functions hold no state
public enum Learners {
  AUTO(Auto::withDefaults),
  LASSO(Lasso::withDefaults),
  TREES(Trees::withDefaults),
  DNN(Network::withDefaults),
  KRR(KernelRidge::withDefaults);

  private final Supplier<Learner> defaults;

  Learners(Supplier<Learner> defaults) {
    this.defaults = defaults;
  }

  /** Whether a learner is one of these, with any settings. */
  public static boolean includes(Learner learner) {
    return Stream.of(values()).anyMatch(one -> one.withDefaults().getClass().isInstance(learner));
  }

  /** The learner with its default settings. */
  public Learner withDefaults() {
    return defaults.get();
  }
}
