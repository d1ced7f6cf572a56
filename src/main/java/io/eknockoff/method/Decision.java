package io.eknockoff.method;

import io.eknockoff.control.Cuts;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.KnockoffFilter;
import io.eknockoff.control.Rule;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A rule applied to findings.
 *
 * @param selected names, in column order
 * @param adjusted the adjusted p-values of the family; empty for a rule without p-values
 */
@Internal
public record Decision(
    ErrorRate rate,
    Rule rule,
    List<String> selected,
    Map<String, Double> adjusted,
    Optional<String> whyEmpty) {
  private static final Finding NOTHING = new Finding(0, 1, 0, 0, 0, 0);

  /** Applies the rate's rule, or the method's usual one. */
  public static Decision of(Method method, Findings findings, ErrorRate rate) {
    Rule rule = method.rule(rate);
    List<String> family = findings.family();
    List<Finding> found =
        family.stream().map(name -> findings.byUnit().getOrDefault(name, NOTHING)).toList();
    Map<String, Double> adjusted = new HashMap<>();
    IntPredicate passes;
    if (rule.usesPValues()) {
      double[] values =
          Cuts.adjust(rate, rule, found.stream().mapToDouble(Finding::pValue).toArray());
      for (int j = 0; j < values.length; j++) {
        adjusted.put(family.get(j), values[j]);
      }
      passes = j -> Cuts.passes(values[j], rate.level());
    } else {
      double threshold =
          KnockoffFilter.threshold(
              found.stream().mapToDouble(Finding::statistic).toArray(), rate.level());
      passes = j -> found.get(j).statistic() >= threshold;
    }
    List<String> selected =
        IntStream.range(0, family.size()).filter(passes).mapToObj(family::get).toList();
    return new Decision(
        rate,
        rule,
        selected,
        adjusted,
        selected.isEmpty()
            ? Optional.of("Nothing is selected: " + why(findings, rate, rule))
            : Optional.empty());
  }

  private static String why(Findings findings, ErrorRate rate, Rule rule) {
    if (findings.byUnit().isEmpty()) {
      return "the model uses no feature, because none improved its predictions; more rows or another learner might help.";
    }
    if (!rule.usesPValues()) {
      return Text.format(
          "knockoff+ cannot select fewer than %d features at this level, and too few stand out; a higher level might help, and the k-FWER or method loss can select a few.",
          (long) Math.ceil(1 / rate.level() - 1e-9));
    }
    double[] cuts = Cuts.of(rate, rule, findings.family().size());
    if (!Cuts.passes(
        findings.leastPValue(), cuts[rate.kind() == ErrorRate.Kind.FDR ? cuts.length - 1 : 0])) {
      return Text.format(
          "with so few held-out rows no p-value can be small enough (the least possible is %.2g, the cut %.2g); use more rows or method loss.",
          findings.leastPValue(), cuts[0]);
    }
    Map.Entry<String, Finding> best =
        Collections.min(
            new TreeMap<>(findings.byUnit()).entrySet(),
            Comparator.comparingDouble(entry -> entry.getValue().pValue()));
    return Text.format(
        "the smallest p-value, %.2g for %s, misses its cut of %.2g; more rows, a higher level, or grouping correlated features might help.",
        best.getValue().pValue(), best.getKey(), cuts[0]);
  }
}
