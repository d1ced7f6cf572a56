package io.eknockoff.method;

import io.eknockoff.control.Rule;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.diagnostics.OutlierCare;
import io.eknockoff.family.Scored;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Tallies;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import java.util.List;
import java.util.function.Function;

/**
 * One method, with the caller's options. Its constructor reads them from the {@link Settings} and
 * refuses those that conflict; nothing after that sees the settings.
 */
@Internal
public interface Procedure {
  /** The rules for statistics whose null signs are coin flips. */
  List<Rule> SIGN_RULES = List.of(Rule.KNOCKOFF_PLUS, Rule.JANSON_SU);

  /** The rules for p-values. */
  List<Rule> P_VALUE_RULES =
      List.of(
          Rule.BENJAMINI_HOCHBERG,
          Rule.BENJAMINI_YEKUTIELI,
          Rule.LEHMANN_ROMANO,
          Rule.ROMANO_SHAIKH);

  /** A procedure that is ready for one table's features. For one thread. */
  interface Tester {
    /** The evidence for one target. */
    Inference test(Target target, Run run);

    /** Whether the evidence depends on the seed, so that repeats can steady it. */
    default boolean isSeeded() {
      return true;
    }
  }

  /** A procedure for more rows than memory holds. */
  interface SampleTester {
    /** Fits on the sample; the scorer then tallies all other rows, anywhere and in any portions. */
    Inference test(Dataset sample, Function<Engine, Tallies> scorer, Scope scope, Run run);
  }

  /** The options that it takes, beside the grouping and the repeats. */
  List<Settings.Key<?>> options();

  /** The rules that suit its evidence; the first that controls a rate is the usual one. */
  default List<Rule> rules(boolean repeated) {
    return repeated ? List.of(Rule.E_VALUES) : SIGN_RULES;
  }

  /** What its guarantee rests on, in a sentence for the reader of a report. */
  String guarantee();

  /** What it needs done about far outliers in a target. */
  default OutlierCare outliers() {
    return OutlierCare.CUT;
  }

  /** What a target has that it cannot allow for, each as a noun. */
  default List<String> ignored(Target target) {
    return target.family() instanceof Scored
        ? List.of("a target of kind " + target.family())
        : target.design().parts();
  }

  /** Whether it tests if a value is missing, beside the value. */
  default boolean testsGaps() {
    return false;
  }

  /** Whether it needs every linear dependence inside a group, even one that a few rows make. */
  default boolean needsIndependentUnits() {
    return false;
  }

  /** Refuses a target that it cannot handle with its options. */
  default void check(Target target) {}

  /** Does the work that all targets share, which lasts as long as the scope. */
  Tester prepare(Features features, Scope scope, Run run);

  /** The procedure for rows that come in portions, or a refusal. */
  default SampleTester inPortions() {
    throw new InputException(
        "Rows that come in portions need method loss with scheme hold-out, or method sign.");
  }
}
