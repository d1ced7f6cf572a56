package io.eknockoff.method;

import io.eknockoff.control.Cuts;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.KnockoffFilter;
import io.eknockoff.control.Rule;
import io.eknockoff.control.Tails;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.sets.Candidate;
import io.eknockoff.sets.Smallest;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A rule applied to what a method found.
 *
 * @param selected names, in column order
 * @param sets disjoint sets of units, for which the rate holds too
 * @param adjusted the adjusted p-values of the family; empty for a rule without p-values
 */
@Internal
public record Decision(
    ErrorRate rate,
    Rule rule,
    List<String> selected,
    List<Candidate> sets,
    Map<String, Double> adjusted,
    Optional<String> whyEmpty) {
  static final double LEAST_SHOWN = 0.01; // a smaller share prints as 0%

  /** Applies the rate's rule, or the method's usual one. */
  public static Decision of(Method method, Inference inference, ErrorRate rate, long rows) {
    Rule rule = method.rule(rate, !inference.repeats().isEmpty());
    List<String> family = inference.family();
    Map<String, Double> adjusted = new HashMap<>();
    int[] chosen;
    if (rule.usesPValues()) {
      double[] values = Cuts.adjust(rate, rule, inference.pValues());
      for (int j = 0; j < values.length; j++) {
        adjusted.put(family.get(j), values[j]);
      }
      chosen = Indices.where(values.length, j -> Cuts.passes(values[j], rate.level()));
    } else if (rule == Rule.E_VALUES) {
      // Each draw works at half the level, as Ren and Barber advise.
      chosen = KnockoffFilter.byEValues(inference.repeats(), rate.level() / 2, rate.level());
    } else {
      double[] statistics = inference.statistics();
      double threshold =
          rule == Rule.JANSON_SU
              ? KnockoffFilter.jansonSu(statistics, (int) rate.tolerance(), rate.level())
              : KnockoffFilter.threshold(statistics, rate.level());
      chosen = Indices.where(statistics.length, j -> statistics[j] >= threshold);
    }
    List<String> selected = Indices.take(family, chosen);
    List<Candidate> sets = Indices.take(inference.singles(), chosen);
    if (rule.usesPValues() && !inference.candidates().isEmpty()) {
      sets = Smallest.of(sets, inference.choices(), family.size(), rate, rule);
    } else {
      sets = sets.stream().sorted(Candidate.BY_P).toList();
    }
    Optional<String> whyEmpty =
        sets.isEmpty()
            ? Optional.of(
                "Nothing is selected: " + together(inference, rows) + why(inference, rate, rule))
            : Optional.empty();
    return new Decision(rate, rule, selected, sets, adjusted, whyEmpty);
  }

  /**
   * What can still be said, if the model predicts better than chance lets one do on so few rows.
   */
  private static String together(Inference inference, long rows) {
    return inference.explained() > Math.max(LEAST_SHOWN, Tails.Z_975 / Math.sqrt((double) rows))
        ? Text.format(
            "the columns together explain %.0f%%, but %s cannot say which; ",
            100 * inference.explained(), Text.count(rows, "row"))
        : "";
  }

  private static String why(Inference inference, ErrorRate rate, Rule rule) {
    if (rule == Rule.JANSON_SU) {
      return KnockoffFilter.allowedNegatives((int) rate.tolerance(), rate.level()) == 0
          ? "signs alone cannot bound this k-FWER; raise k or alpha, or use method loss."
          : "knockoffs stand out as much as the features; more rows or method loss might help.";
    }
    if (inference.byUnit().isEmpty() || inference.family().isEmpty()) {
      return "the model uses no feature, because none improved its predictions; more rows or another learner might help.";
    }
    if (!rule.usesPValues()) {
      return Text.format(
          "%s cannot select fewer than %s features at this level, and too few stand out; the k-FWER or method loss can select a few.",
          rule.title(),
          BigDecimal.ONE.divide(BigDecimal.valueOf(rate.level()), 0, RoundingMode.CEILING));
    }
    double[] cuts = Cuts.of(rate, rule, inference.family().size());
    if (!Cuts.passes(
        inference.leastPValue(), cuts[rate.kind() == ErrorRate.Kind.FDR ? cuts.length - 1 : 0])) {
      return Text.format(
          "with so few held-out rows no p-value can be small enough (the least possible is %.2g, the cut %.2g); use more rows, or method loss with the Lasso.",
          inference.leastPValue(), cuts[0]);
    }
    double[] pValues = inference.pValues();
    int best = Indices.order(pValues)[0];
    return Text.format(
        "the smallest p-value, %.2g for %s, misses its cut of %.2g; more rows might help.",
        pValues[best], inference.family().get(best), cuts[0]);
  }
}
