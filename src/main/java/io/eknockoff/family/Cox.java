package io.eknockoff.family;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Optional;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Times to an event, of which some are censored, by proportional hazards (Cox, 1972) with Efron's
 * treatment of ties. The baseline hazard L is fitted anew beside any scores. The residual is the
 * martingale residual, event - L(time) exp(score), and the losses add up to the negative partial
 * log-likelihood.
 */
@Internal
public final class Cox extends Scored {
  private static final long serialVersionUID = 1L;

  private final double[] times;
  private final double[] events;
  // The rows by rising time, and at one time the events first.
  private final int[] order;

  private Cox(double[] times, double[] events, double[][] tuning) {
    super(tuning);
    this.times = times;
    this.events = events;
    int[] eventsFirst = Indices.order(Arrays.stream(events).map(seen -> 1 - seen).toArray());
    order = Indices.take(eventsFirst, Indices.order(Indices.take(times, eventsFirst)));
  }

  /**
   * The family of these times; an event is 1 where it was seen, and 0 where the time is censored.
   */
  public static Family of(double[] times, double[] events) {
    return new Cox(times, events, new double[0][]).tuned();
  }

  /** The number of events that were seen. */
  public int events() {
    return (int) Arrays.stream(events).sum();
  }

  @Override
  int rows() {
    return times.length;
  }

  @Override
  Scored with(int[] rows, double[][] tuning) {
    return new Cox(Indices.take(times, rows), Indices.take(events, rows), tuning);
  }

  @Override
  public int[] strata(double[] y) {
    return Arrays.stream(events).mapToInt(seen -> (int) seen).toArray();
  }

  /**
   * What the rows with a weight say of each row's time.
   *
   * @param hazards L there
   * @param logRisks for an event, the logarithm of the sum of exp(score) over those still at risk
   */
  private record Baseline(double[] hazards, double[] logRisks) {}

  private Baseline baseline(double[] risks, float[] weights) {
    int n = order.length;
    double unit = Vectors.mean(weights);
    double[] later = RiskSets.later(order, risks, weights);
    Baseline found = new Baseline(new double[n], new double[n]);
    double hazard = 0;
    for (int from = 0, to = 0; from < n; from = to) {
      int tied = 0;
      double weight = 0;
      double risk = 0;
      for (; to < n && times[order[to]] == times[order[from]]; to++) {
        double own = events[order[to]] * weights[order[to]];
        tied += own > 0 ? 1 : 0;
        weight += own;
        risk += own * risks[order[to]];
      }
      double step = 0;
      double stepOfEvents = 0;
      double logRisk = 0;
      for (int gone = 0; gone < tied; gone++) {
        double left = later[from] - risk * gone / tied;
        step += weight / tied / left;
        stepOfEvents += weight / tied / left * (tied - gone) / tied;
        logRisk += Math.log(left / unit) / tied;
      }
      for (int place = from; place < to; place++) {
        int i = order[place];
        found.hazards[i] = hazard + (events[i] > 0 ? stepOfEvents : step);
        // A row that is held out is at risk at its own time too.
        found.logRisks[i] =
            events[i] == 0 ? 0 : tied > 0 ? logRisk : Math.log(later[from] / unit + risks[i]);
      }
      hazard += step;
    }
    return found;
  }

  private static double[] risks(float[] scores) {
    return Arrays.stream(Vectors.doubles(scores)).map(Scored::exp).toArray();
  }

  @Override
  Likelihood at(float[] scores, float[] weights) {
    double[] risks = risks(scores);
    Baseline baseline = baseline(risks, weights);
    float[] expected = new float[risks.length];
    for (int i = 0; i < expected.length; i++) {
      expected[i] = (float) Math.min(Math.exp(FARTHEST), baseline.hazards[i] * risks[i]);
    }
    float[] residual = Vectors.minus(Vectors.floats(events), expected);
    // An early event expects next to nothing, and would outweigh all other rows of a regression.
    float[] variances =
        Vectors.scale(Vectors.shift(expected.clone(), (float) Vectors.mean(expected)), 0.5f);
    return new OneScore(
        residual,
        variances,
        expected,
        i -> (events[i] > 0 ? baseline.logRisks[i] - Math.log(risks[i]) : 0) - residual[i],
        () -> Optional.of(new RiskSets(order, risks, weights, expected)));
  }

  @Override
  double[][] beside(float[] scores, float[] weights) {
    Baseline baseline = baseline(risks(scores), weights);
    Vectors.axpy(-1, events, baseline.logRisks);
    double[] logHazards =
        Arrays.stream(baseline.hazards).map(one -> Math.log(one + Double.MIN_NORMAL)).toArray();
    return new double[][] {events, logHazards, baseline.logRisks};
  }

  @Override
  public INDArray losses(INDArray scores, INDArray observed) {
    try (Scope scope = new Scope()) {
      INDArray gain = Broadcasts.MULTIPLY.eachRow(scope.copy(scores), part(observed, 0));
      exp(Broadcasts.ADD.eachRow(scores, part(observed, 1))).subi(gain);
      return Broadcasts.ADD.eachRow(scores, part(observed, 2));
    }
  }

  @Override
  public String meaning() {
    return "log hazard ratio";
  }

  @Override
  public String toString() {
    return "survival";
  }
}
