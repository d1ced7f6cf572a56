package io.eknockoff.runtime;

import java.util.Locale;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Bad data or settings. The message is one sentence that names the cause, fit to show a user. */
public final class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;
  private static final int MOST_QUOTED = 200; // characters, about two lines

  /** Formats the sentence as {@link String#format} does, in the root locale. */
  @Internal
  @SuppressWarnings("AnnotateFormatMethod") // the annotation would be a dependency of its own
  public InputException(String format, Object... values) {
    super(String.format(Locale.ROOT, format, values));
  }

  /**
   * The sentence, which has no full stop yet, followed by the first line of what a library said.
   */
  @Internal
  @SuppressWarnings("AnnotateFormatMethod")
  public static InputException causedBy(Throwable cause, String format, Object... values) {
    Throwable root = ExceptionUtils.getRootCause(cause);
    String said =
        Objects.toString(root.getMessage(), "").lines().findFirst().orElse(root.toString());
    InputException refusal =
        new InputException(
            "%s (%s).",
            String.format(Locale.ROOT, format, values), StringUtils.abbreviate(said, MOST_QUOTED));
    refusal.initCause(cause);
    return refusal;
  }
}
