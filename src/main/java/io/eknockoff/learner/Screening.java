package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.family.Scored;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Predictor;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Picks the columns most likely to explain a residual, in any of four ways: along a line, along a
 * curve, through its spread, or as one factor of a product. Each is scored as about -2 log p.
 */
final class Screening {
  private static final int BINS = 8; // half a standard deviation each, out to two
  private static final double BINS_EXCESS = 12; // chi-squared on 7 less that on 1, near p = 1e-3
  private static final double SPREAD_EXCESS = 2; // so that a tie goes to an effect on the mean
  private static final int PAIRED = 2048; // columns whose products are tried, in about a second
  private static final int PAIRED_ROWS = 20_000; // on which a product that matters stands out
  private static final int BLOCK = 256; // columns whose products are held at once

  private static final float TINY = 1e-9f; // keeps a varied column's score, and a divisor, above 0

  private Screening() {}

  /** The covariates, the kept columns, and the best others up to {@code most}, ascending. */
  static int[] choose(Features features, float[][] residuals, int[] kept, int most, Run run) {
    ColumnStore x = features.store();
    int[] varied = Indices.where(x.width(), features::varies);
    int[] covariates = features.adjustedColumns();
    if (varied.length == 0) {
      throw new InputException(
          "Every feature is constant in the training rows, so nothing can be fitted.");
    }
    if (Indices.minus(varied, covariates).length <= most) {
      return varied;
    }
    float[] scores = new float[x.width()];
    for (float[] residual : residuals.length == 2 ? new float[][] {residuals[1]} : residuals) {
      float[] r = Vectors.standardised(residual);
      float[] size = Vectors.standardised(Vectors.abs(r));
      IntFunction<Float> raise =
          v -> scores[varied[v]] = Math.max(scores[varied[v]], alone(x.column(varied[v]), r, size));
      run.map("Screening", varied.length, raise);
      inPairs(x, x.width() <= PAIRED ? varied : Indices.largest(scores, PAIRED, 0), r, scores);
    }
    int[] forced =
        Arrays.stream(Indices.union(covariates, kept)).filter(j -> scores[j] > 0).toArray();
    int[] best = Indices.minus(Indices.largest(scores, most + covariates.length, 0), forced);
    // However many are kept, a quarter of the places go to newcomers.
    int room = Math.max(most / 4, most - Indices.minus(kept, covariates).length);
    return Arrays.stream(Indices.union(forced, Indices.first(best, room))).sorted().toArray();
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
    double line = Math.max(Math.abs(Vectors.dot(x, r)), Math.abs(Vectors.dot(magnitude, r)));
    double spread = Math.pow(Vectors.dot(magnitude, size), 2) / x.length - SPREAD_EXCESS;
    return TINY + (float) Math.max(Math.max(line * line / x.length, spread), curve - BINS_EXCESS);
  }

  /**
   * Raises each column's score to that of its best product, less what the best of so many gets by
   * chance.
   */
  private static void inPairs(ColumnStore table, int[] columns, float[] r, float[] scores) {
    int[] rows = Indices.spread(PAIRED_ROWS, r.length);
    try (Scope scope = new Scope()) {
      INDArray x = scope.of(Rows.all(table).take(rows).columns(columns));
      INDArray squares = scope.copy(x).muli(x);
      INDArray residual = scope.of(Indices.take(r, rows));
      float chance = (float) (2 * Math.log(columns.length));
      for (int from = 0; from < columns.length; from += BLOCK) {
        Run.checkInterrupt();
        try (Scope step = new Scope()) {
          INDArray some = Tensors.rows(x, from, Math.min(columns.length, from + BLOCK));
          INDArray weighted = Broadcasts.MULTIPLY.eachRow(step.copy(some), residual);
          // A pair's score is the same from either side, so each block meets only the later
          // columns.
          float[][] sums =
              Tensors.floats(step.inner(weighted, Tensors.rows(x, from, columns.length)));
          float[][] variances =
              Tensors.floats(
                  step.inner(weighted.muli(weighted), Tensors.rows(squares, from, columns.length)));
          for (int a = 0; a < sums.length; a++) {
            int j = columns[from + a];
            for (int b = a; b < sums[a].length; b++) {
              int k = columns[from + b];
              float score = sums[a][b] * sums[a][b] / (variances[a][b] + TINY) - chance;
              scores[j] = score > scores[j] ? score : scores[j];
              scores[k] = score > scores[k] ? score : scores[k];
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
    double[][] fitted =
        Engine.predictions(predictor, Rows.all(train.features().store(), train.target()));
    if (train.target().family() instanceof Scored) {
      return new float[][] {train.target().at(Matrices.floats(fitted)).residual(0)};
    }
    double[][] residuals = Matrices.scaled(train.target().truth(), 1);
    IntStream.range(0, fitted.length).forEach(k -> Vectors.axpy(-1, fitted[k], residuals[k]));
    return Matrices.floats(Matrices.scaled(residuals, 1 / train.target().scaling().scale()));
  }
}
