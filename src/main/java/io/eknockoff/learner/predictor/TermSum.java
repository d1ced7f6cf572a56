package io.eknockoff.learner.predictor;

import io.eknockoff.data.Target;
import io.eknockoff.regression.Term;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.commons.lang3.ArrayUtils;

/** Linear scores that are weighted sums of terms, as they are put together. */
@Internal
public final class TermSum {
  private final int scores;
  private final Map<Term, double[]> weights = new LinkedHashMap<>();

  /** So many scores, all zero. */
  public TermSum(int scores) {
    this.scores = scores;
  }

  /** Adds a multiple of a term to one score. */
  public void add(int score, Term term, double weight) {
    if (weight != 0) {
      weights.computeIfAbsent(term, key -> new double[scores])[score] += weight;
    }
  }

  /** The model that these scores make. */
  public TermPredictor predictor(Target target) {
    List<Term> terms =
        weights.keySet().stream()
            .filter(term -> !term.equals(Term.ONE))
            .sorted(Comparator.comparingInt(term -> -term.factors().size()))
            .toList();
    int outputs = target.family().outputs();
    // Two classes have one score; the first class's is zero.
    Function<Term, float[]> padded =
        term ->
            ArrayUtils.addAll(
                new float[outputs - scores],
                Vectors.floats(weights.getOrDefault(term, new double[scores])));
    return new TermPredictor(
        terms,
        terms.stream().map(padded).toArray(float[][]::new),
        padded.apply(Term.ONE),
        Output.of(target));
  }
}
