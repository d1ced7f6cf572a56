package io.eknockoff.method.loss;

import io.eknockoff.data.Target;
import io.eknockoff.family.Multinomial;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.TestResult;
import io.eknockoff.runtime.Run;
import io.eknockoff.sets.Candidate;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The default's way out when classes are so far apart that many sets of columns each separate them.
 * A refit to all rows without any one column then makes no mistake either, and leaves nothing to
 * test. Held-out rows still show what a fitted model relies on.
 *
 * <p>The second test runs only where the first has no power, so it adds next to no chance of a
 * false finding.
 */
record SeparatedClasses(Procedure.Tester allRows, Procedure.Tester blocks)
    implements Procedure.Tester {
  private static final double SEPARATED =
      0.8; // of the held-out loss; a fit then makes hardly a mistake on its own rows
  private static final int LEAST_ROWS =
      50; // so that the first block, which is only fitted on, has 20

  @Override
  public Inference test(Target target, Run run) {
    Inference first = allRows.test(target, run);
    if (!are(target, first.explained())
        || target.rows() < LEAST_ROWS
        || target.design().dependence().kinship().isPresent()
        || hasEvidence(first)) {
      return first;
    }
    // A fixed split, since the default's answer must not depend on the seed.
    return blocks
        .test(target, run.fixed())
        .warning(
            List.of(
                "The classes are so far apart that a fit to all rows leaves no mistakes to test, so scheme blocks was used, with one fixed split."));
  }

  /** Whether a target has classes that a model with this held-out fit all but separates. */
  static boolean are(Target target, double explained) {
    return target.family() instanceof Multinomial && explained >= SEPARATED;
  }

  private static boolean hasEvidence(Inference found) {
    return DoubleStream.concat(
            found.byUnit().values().stream().mapToDouble(TestResult::pValue),
            found.candidates().stream().mapToDouble(Candidate::pValue))
        .anyMatch(p -> p * found.family().size() < Guards.NOTABLE);
  }

  @Override
  public boolean isSeeded() {
    return false;
  }
}
