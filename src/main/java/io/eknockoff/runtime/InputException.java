package io.eknockoff.runtime;

import java.util.Locale;

/** Bad data or settings. The message is one sentence that names the cause, fit to show a user. */
public final class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** Formats the sentence as {@link String#format} does, in the root locale. */
  @Internal
  @SuppressWarnings("AnnotateFormatMethod") // the annotation would be a dependency of its own
  public InputException(String format, Object... values) {
    super(String.format(Locale.ROOT, format, values));
  }
}
