package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Errors that are alike in close rows: at distance d their correlation is (1 - nugget) exp(-d /
 * range). Each row is predicted from its {@link NearestRows} alone (Vecchia, 1988), and what is
 * left, over its standard deviation, is uncorrelated with all rows before it.
 */
@Internal
public final class Kriging {
  private static final int SAMPLE = 512; // rows whose likelihood is enough for two parameters
  private static final int STEPS = 6; // from the start, either way, for each parameter
  private static final double RANGE_STEP = 2; // a factor; the likelihood is flat within it
  private static final double ODDS_STEP = 2.5; // the same for the nugget: from 0.4% to 99.6%

  /** The two parameters of the correlation. */
  public record Covariance(double range, double nugget) {}

  /** A row's prediction from its neighbours, and the standard deviation of what is left. */
  private record Prediction(int[] rows, double[] weights, double spread) {
    static Prediction of(NearestRows nearest, int row, Covariance covariance) {
      int[] rows = nearest.earlier()[row];
      int count = rows.length;
      double[][] joint = new double[count + 1][count + 1];
      for (int a = 0; a <= count; a++) {
        joint[a][a] = 1;
        for (int b = 0; b < a; b++) {
          double distance = nearest.distance(a < count ? rows[a] : row, rows[b]);
          joint[a][b] = (1 - covariance.nugget) * Math.exp(-distance / covariance.range);
        }
      }
      double[] shared = Arrays.copyOf(joint[count], count);
      double[][] factor = Matrices.cholesky(joint, 0);
      return new Prediction(rows, Matrices.solve(factor, shared), factor[count][count]);
    }

    double left(float[] values, int row) {
      double left = values[row];
      for (int k = 0; k < rows.length; k++) {
        left -= weights[k] * values[rows[k]];
      }
      return left / spread;
    }
  }

  private final Prediction[] predictions;

  /** For these rows. */
  public Kriging(NearestRows nearest, Covariance covariance) {
    predictions = new Prediction[nearest.earlier().length];
    Arrays.setAll(predictions, i -> Prediction.of(nearest, i, covariance));
  }

  /** The values with their correlation taken out, as a new array. */
  public float[] whiten(float[] values) {
    float[] white = new float[values.length];
    for (int i = 0; i < white.length; i++) {
      white[i] = (float) predictions[i].left(values, i);
    }
    return white;
  }

  /** A point of the grid of parameters, which starts at a range of 1/2 and a nugget of 1/2. */
  private record Step(int range, int odds) {
    Covariance covariance() {
      return new Covariance(Math.pow(RANGE_STEP, range - 1), 1 / (1 + Math.pow(ODDS_STEP, -odds)));
    }

    /** The points around this one, and first itself, so that a tie keeps it. */
    Stream<Step> around() {
      return Stream.of(0, -1, 1)
          .flatMap(a -> Stream.of(0, -1, 1).map(b -> new Step(range + a, odds + b)))
          .filter(step -> Math.max(Math.abs(step.range), Math.abs(step.odds)) <= STEPS);
    }
  }

  /**
   * The likeliest parameters for values of mean zero, on axes whose variances add up to about 1.
   */
  public static Covariance fit(NearestRows nearest, float[] values) {
    int[] rows = Indices.take(nearest.order(), Indices.spread(SAMPLE, values.length));
    Map<Step, Double> known = new HashMap<>();
    Comparator<Step> worse =
        Comparator.comparingDouble(
            step ->
                known.computeIfAbsent(
                    step, at -> deviance(nearest, at.covariance(), values, rows)));
    Step best = new Step(0, 0);
    Step last;
    do {
      last = best;
      best = last.around().min(worse).orElseThrow();
    } while (!best.equals(last));
    return best.covariance();
  }

  /** -2 log likelihood of some rows given their neighbours, at the best variance. */
  private static double deviance(
      NearestRows nearest, Covariance covariance, float[] values, int[] rows) {
    double[] left = new double[rows.length];
    double logs = 0;
    for (int a = 0; a < rows.length; a++) {
      Prediction prediction = Prediction.of(nearest, rows[a], covariance);
      left[a] = prediction.left(values, rows[a]);
      logs += 2 * Math.log(prediction.spread);
    }
    return logs + rows.length * Math.log(Vectors.dot(left, left));
  }
}
