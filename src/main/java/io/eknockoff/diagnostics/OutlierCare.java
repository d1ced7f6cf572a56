package io.eknockoff.diagnostics;

import io.eknockoff.runtime.Internal;

/** What a procedure does about a target's {@link Outliers}. */
@Internal
public enum OutlierCare {
  /** It is given the target with them cut back. */
  CUT,
  /** It must see them as they are. */
  KEPT,
  /** It is robust by itself. */
  OWN
}
