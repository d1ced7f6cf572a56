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
import org.apache.commons.lang3.math.NumberUtils;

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

  /**
   * The model that these scores make. A product can grow without limit on a new row, so a predicted
   * number stays within the target's range.
   */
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
    float[] range = {-Float.MAX_VALUE, Float.MAX_VALUE};
    if (target.family().isLinear()) {
      float[] y = target.response()[0];
      range = new float[] {NumberUtils.min(y), NumberUtils.max(y)};
    }
    return new TermPredictor(
        terms,
        terms.stream().map(padded).toArray(float[][]::new),
        padded.apply(Term.ONE),
        range,
        Output.of(target));
  }
}
