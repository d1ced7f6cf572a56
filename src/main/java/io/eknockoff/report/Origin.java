package io.eknockoff.report;

import io.eknockoff.runtime.Internal;
import java.util.function.UnaryOperator;

/**
 * Where a report was asked for, so that it speaks that place's language.
 *
 * @param call the command or the call that repeats it
 * @param wording rewrites the flags in a sentence as that place has them
 * @param wholeTable where every feature is listed
 */
@Internal
public record Origin(String call, UnaryOperator<String> wording, String wholeTable) {
  /** The command line. */
  public static Origin command(String line) {
    return new Origin(line, UnaryOperator.identity(), "the output of --format csv");
  }
}
