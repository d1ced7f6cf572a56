package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.importance.Predictor;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Picks the columns most likely to explain a residual, in any of four ways: along a line, along a
 * curve, through its spread, or as one factor of a product. Each is scored as about -2 log p.
 */
final class Screening {
  private static final int BINS = 8;
  private static final int PAIRED = 2048;
  private static final int PAIRED_ROWS = 20_000;
  private static final int BLOCK = 512;

  private Screening() {}

  /**
   * The covariates, and up to {@code most} other columns with the kept ones among them, ascending.
   */
  static int[] choose(Features features, float[][] residuals, int[] kept, int most, Run run) {
    float[][] table = features.values();
    int[] varied = Indices.where(table.length, j -> !Vectors.isConstant(table[j]));
    int[] covariates = features.adjustedColumns();
    if (Indices.minus(varied, covariates).length <= most) {
      return varied;
    }
    float[] scores = new float[table.length];
    for (float[] residual : residuals.length == 2 ? new float[][] {residuals[1]} : residuals) {
      float[] r = Vectors.standardised(residual);
      float[] size = Vectors.standardised(Vectors.abs(r));
      run.forEach(
          "Screening",
          varied.length,
          v ->
              scores[varied[v]] =
                  Math.max(scores[varied[v]], 1e-9f + alone(table[varied[v]], r, size)));
      inPairs(
          table, table.length <= PAIRED ? varied : Indices.largest(scores, PAIRED, 0), r, scores);
    }
    int[] forced =
        Arrays.stream(Indices.union(covariates, kept)).filter(j -> scores[j] > 0).toArray();
    int[] best = Indices.minus(Indices.largest(scores, most + covariates.length, 0), forced);
    return Arrays.stream(
            Indices.union(
                forced,
                Indices.first(
                    best, Math.max(most / 4, most - Indices.minus(kept, covariates).length))))
        .sorted()
        .toArray();
  }

  private static float alone(float[] x, float[] r, float[] size) {
    double[] sums = new double[BINS];
    int[] counts = new int[BINS];
    for (int i = 0; i < x.length; i++) {
      int bin = Math.max(0, Math.min(BINS - 1, (int) (2 * x[i] + BINS / 2f)));
      sums[bin] += r[i];
      counts[bin]++;
    }
    double curve =
        IntStream.range(0, BINS)
            .mapToDouble(bin -> sums[bin] * sums[bin] / Math.max(1, counts[bin]))
            .sum();
    float[] magnitude = Vectors.standardised(Vectors.abs(x));
    double straight =
        Math.max(
                Math.pow(Vectors.dot(x, r), 2),
                Math.max(
                    Math.pow(Vectors.dot(magnitude, r), 2),
                    Math.pow(Vectors.dot(magnitude, size), 2) - 2.0 * x.length))
            / x.length;
    // A chi-squared with seven degrees of freedom is about 12 larger than one with one, at the
    // tails that matter.
    return (float) Math.max(straight, curve - 12);
  }

  /**
   * Raises each column's score to that of its best product, less what the best of so many gets by
   * chance.
   */
  private static void inPairs(float[][] table, int[] columns, float[] r, float[] scores) {
    int n = Math.min(r.length, PAIRED_ROWS);
    int[] rows = IntStream.range(0, n).map(i -> (int) ((long) i * r.length / n)).toArray();
    try (Scope scope = new Scope()) {
      INDArray x =
          scope.of(
              Arrays.stream(columns)
                  .mapToObj(j -> Indices.take(table[j], rows))
                  .toArray(float[][]::new));
      INDArray squares = scope.copy(x).muli(x);
      INDArray residual = scope.of(Indices.take(r, rows));
      float chance = (float) (2 * Math.log(columns.length));
      for (int from = 0; from < columns.length; from += BLOCK) {
        Run.checkInterrupt();
        try (Scope step = new Scope()) {
          INDArray weighted =
              step.copy(Tensors.rows(x, from, Math.min(columns.length, from + BLOCK)))
                  .muliRowVector(residual);
          float[][] sums = Tensors.floats(step.inner(weighted, x));
          float[][] variances = Tensors.floats(step.inner(weighted.muli(weighted), squares));
          for (int a = 0; a < sums.length; a++) {
            for (int b = 0; b < columns.length; b++) {
              float score = sums[a][b] * sums[a][b] / (variances[a][b] + 1e-9f) - chance;
              scores[columns[from + a]] =
                  score > scores[columns[from + a]] ? score : scores[columns[from + a]];
            }
          }
        }
      }
    }
  }

  /** What a predictor leaves unexplained of its training rows; with none, the target itself. */
  static float[][] residuals(@Nullable Predictor predictor, Dataset train) {
    if (predictor == null) {
      return train.target().standardised();
    }
    double[][] residuals = Dense.scaled(train.target().truth(), 1);
    Rows rows = Rows.of(train, Indices.range(train.rows()));
    for (int from = 0; from < rows.size(); from += 8 * BLOCK) {
      try (Scope scope = new Scope()) {
        double[][] predictions =
            Tensors.doubles(
                predictor
                    .prepare(rows.slice(from, Math.min(rows.size(), from + 8 * BLOCK)), scope)
                    .predictions());
        for (int k = 0; k < predictions.length; k++) {
          for (int i = 0; i < predictions[k].length; i++) {
            residuals[k][from + i] -= predictions[k][i];
          }
        }
      }
    }
    return Arrays.stream(Dense.scaled(residuals, 1 / train.target().scaling().scale()))
        .map(Vectors::floats)
        .toArray(float[][]::new);
  }
}
