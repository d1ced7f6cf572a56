package io.eknockoff.runtime;

/** Checks on settings, each of which returns its value or says what is wrong with it. */
@Internal
public final class Require {
  private Require() {}

  /** A count that is no smaller than a bound. */
  public static int atLeast(String name, int value, int least) {
    if (value < least) {
      throw new InputException("%s must be at least %d, not %d.", name, least, value);
    }
    return value;
  }

  /** A number strictly between 0 and 1. */
  public static double fraction(String name, double value) {
    if (!(value > 0 && value < 1)) {
      throw new InputException(
          "%s must lie strictly between 0 and 1, not %s.", name, Text.plain(value));
    }
    return value;
  }

  /** A finite number above 0. */
  public static double positive(String name, double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new InputException(
          "%s must be a finite number above 0, not %s.", name, Text.plain(value));
    }
    return value;
  }
}
