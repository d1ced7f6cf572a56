package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.optim.univariate.UnivariatePointValuePair;

/**
 * Fits the {@link Shares} by restricted maximum likelihood (Patterson and Thompson, 1971): it
 * minimises log |V| + log |X' V^-1 X| + (n - k) log of the generalised residual sum of squares.
 */
@Internal
public final class SharesFit {
  private static final double WIDEST = 8; // a share's logarithm, either way: 0.03% to 99.97%
  private static final double SHORTEST = -1; // the memory's logarithm: a correlation of 0.07
  private static final double CLOSE = 0.05; // in a logarithm; the likelihood is flat within it
  private static final double SETTLED = 0.1; // in twice the log-likelihood
  private static final double MOVED = 0.5; // the same, from which a fit is worth redoing
  private static final int SWEEPS = 8; // over the parameters; most fits take three
  private static final int MOST_TRIES = 100; // for one parameter, far above the dozen that it takes
  private static final double DEPENDENT = 1e-4; // a regressor's share outside those before it
  private static final double IMPOSSIBLE = 1e30; // the deviance of shares that make no covariance
  private static final int CLUSTER = 0;
  private static final int SERIES = 1;
  private static final int MEMORY = 2;
  private static final int KINSHIP = 3;

  /** Fitted shares, and whether they fit so much better than the last that a model would change. */
  public record Result(Shares shares, boolean moved) {}

  private final Dependence rows;
  private final List<float[][]> problems;

  private SharesFit(Dependence rows, List<List<float[]>> problems) {
    this.rows = rows;
    this.problems = problems.stream().map(SharesFit::independent).toList();
  }

  /**
   * The shares that some regressions have in common.
   *
   * @param problems for each, its regressors and last its response
   */
  public static Result of(Dependence rows, List<List<float[]>> problems) {
    return new SharesFit(rows, problems).fit();
  }

  private static float[][] independent(List<float[]> vectors) {
    double[][] factor = Matrices.cholesky(Gram.precise(vectors), DEPENDENT);
    int last = vectors.size() - 1;
    return Indices.take(vectors, Indices.where(last + 1, a -> a == last || factor[a][a] > 0))
        .toArray(float[][]::new);
  }

  private Result fit() {
    int n = problems.get(0)[0].length;
    boolean[] free = {
      rows.clusters().isPresent(), rows.isSerial(), rows.isSerial(), rows.kinship().isPresent()
    };
    int[] open = Indices.where(free.length, a -> free[a]);
    double[] logs = {0, 0, 1, 0};
    double least = IMPOSSIBLE;
    for (int sweep = 0; sweep < (open.length == 1 ? 1 : SWEEPS); sweep++) {
      double before = least;
      for (int a : open) {
        UnivariatePointValuePair best =
            new BrentOptimizer(CLOSE / WIDEST, CLOSE)
                .optimize(
                    new MaxEval(MOST_TRIES),
                    new UnivariateObjectiveFunction(
                        value -> {
                          logs[a] = value;
                          return deviance(shares(logs, free));
                        }),
                    GoalType.MINIMIZE,
                    a == MEMORY
                        ? new SearchInterval(SHORTEST, Math.log(n), logs[a])
                        : new SearchInterval(-WIDEST, WIDEST, logs[a]));
        logs[a] = best.getPoint();
        least = best.getValue();
      }
      if (before - least < SETTLED) {
        break;
      }
    }
    return least < IMPOSSIBLE
        ? new Result(shares(logs, free), deviance(rows.whitening()) - least > MOVED)
        : new Result(rows.shares(), false);
  }

  /** The series is given by the variance of its steps, which hardly depends on its memory. */
  private static Shares shares(double[] logs, boolean[] free) {
    IntToDoubleFunction value = a -> free[a] ? Math.exp(logs[a]) : 0;
    double memory = Math.exp(logs[MEMORY]);
    return new Shares(
        value.applyAsDouble(CLUSTER),
        value.applyAsDouble(SERIES) / -Math.expm1(-2 / memory),
        memory,
        value.applyAsDouble(KINSHIP));
  }

  private double deviance(Shares shares) {
    Run.checkInterrupt();
    return rows.whitening(shares).map(this::deviance).filter(Double::isFinite).orElse(IMPOSSIBLE);
  }

  private double deviance(Whitening whitening) {
    double deviance = problems.size() * whitening.logDeterminant();
    for (float[][] vectors : problems) {
      // One by one, since a factor that is only tried is not worth inverting.
      double[][] factor =
          Matrices.cholesky(Gram.precise(Stream.of(vectors).map(whitening::whiten).toList()), 0);
      int k = vectors.length - 1;
      for (int a = 0; a <= k; a++) {
        deviance += 2 * (a < k ? 1 : vectors[0].length - k) * Math.log(factor[a][a]);
      }
    }
    return deviance;
  }
}
