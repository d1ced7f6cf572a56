package io.eknockoff.data;

import io.eknockoff.runtime.Internal;

/** The kinds of target, by the names that flags and parameters use. */
@Internal
public enum Task {
  REGRESSION,
  CLASSIFICATION
}
