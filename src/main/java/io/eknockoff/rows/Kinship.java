package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Triangle;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How related the rows are: a covariance that is centred, and scaled to a mean variance of 1.
 *
 * @param matrix that of the whole table; empty while it is still to be estimated from the features
 * @param rows these rows' places in it
 */
@Internal
public record Kinship(float[][] matrix, int[] rows) {
  /** A kinship that the analysis estimates. */
  public static final Kinship UNKNOWN = new Kinship(new float[0][], new int[0]);

  private static final double ROUNDING = 1e-3; // of the largest entry; files hold few digits
  private static final double INDEFINITE = 0.25; // eigenvalue; gaps in genotypes cause smaller ones
  private static final int COPIES = 8; // floats for each pair: the matrix, and doubles to factor it

  /** A caller's matrix; refused unless it could be the covariance of so many rows. */
  public static Kinship of(double[][] given, int count) {
    if (given.length != count || Stream.of(given).anyMatch(row -> row.length != count)) {
      throw new InputException(
          "The kinship matrix must have a row and a column for each of the %d rows.", count);
    }
    double largest =
        Stream.of(given).flatMapToDouble(Arrays::stream).map(Math::abs).max().orElse(0);
    if (!Double.isFinite(largest)) {
      throw new InputException("The kinship matrix holds a value that is not a finite number.");
    }
    for (int i = 0; i < count; i++) {
      for (int k = 0; k < i; k++) {
        if (Math.abs(given[i][k] - given[k][i]) > ROUNDING * largest) {
          throw new InputException(
              "The kinship matrix is not symmetric: rows %d and %d have both %s and %s.",
              k + 1, i + 1, Text.plain(given[k][i]), Text.plain(given[i][k]));
        }
      }
    }
    Kinship kinship =
        scaled(Matrices.floats(Matrices.scaled(given, 1 / (largest + Double.MIN_NORMAL))));
    if (kinship.whitening(new Shares(0, 0, 1, 1 / INDEFINITE), Optional.empty()).isEmpty()) {
      throw notCovariance();
    }
    return kinship;
  }

  /** The mean product of two rows' standardised values, as in GCTA, over some columns. */
  public static Kinship estimated(ColumnStore x, int[] columns, Run run) {
    int n = x.rows();
    run.requireMemory(
        (double) Float.BYTES * COPIES * n * n,
        Text.format("The kinship of %,d rows", n),
        "allow more memory, or give the families as clusters");
    return scaled(Gram.ofRows(columns.length, n, c -> x.column(columns[c]), run));
  }

  private static Kinship scaled(float[][] matrix) {
    int n = matrix.length;
    float[] means = Vectors.floats(Stream.of(matrix).mapToDouble(Vectors::mean).toArray());
    double mean = Vectors.mean(means);
    double variance = IntStream.range(0, n).mapToDouble(i -> matrix[i][i]).sum() / n - mean;
    if (!(variance > 0)) {
      throw notCovariance();
    }
    for (int i = 0; i < n; i++) {
      Vectors.axpy(-1, means, Vectors.shift(matrix[i], (float) (mean - means[i])));
      Vectors.scale(matrix[i], (float) (1 / variance));
    }
    return new Kinship(matrix, Indices.range(n));
  }

  private static InputException notCovariance() {
    return new InputException(
        "The kinship matrix cannot be a covariance; it must hold how alike the rows are, and not their distances.");
  }

  /** Whether it has a matrix yet. */
  public boolean isKnown() {
    return matrix.length > 0;
  }

  Kinship take(int[] some) {
    return isKnown() ? new Kinship(matrix, Indices.take(rows, some)) : this;
  }

  /** The whitening of these shares; empty if the matrix is too far from a covariance for them. */
  Optional<Whitening> whitening(Shares shares, Optional<Partition> clusters) {
    int[] codes = clusters.map(Partition::codes).orElse(Indices.range(rows.length));
    float related = (float) (shares.kinship() / shares.total());
    float together = (float) (shares.cluster() / shares.total());
    IntFunction<float[]> correlation =
        i -> {
          float[] row = Vectors.scale(Indices.take(matrix[rows[i]], rows), related);
          for (int k = 0; k < row.length && together > 0; k++) {
            row[k] += codes[k] == codes[i] ? together : 0;
          }
          row[i] += (float) (1 / shares.total());
          return row;
        };
    return Triangle.of(rows.length, correlation).map(Factored::new);
  }

  /** Values with nearly this covariance, from normal ones. */
  double[] draw(double[] normals) {
    Factored factored =
        (Factored) whitening(new Shares(0, 0, 1, 1 / INDEFINITE), Optional.empty()).orElseThrow();
    return Vectors.doubles(factored.factor.times(Vectors.floats(normals)));
  }

  /** Each row less its prediction from the rows before it. */
  private record Factored(Triangle factor) implements Whitening {
    @Override
    public float[] whiten(float[] values) {
      return factor.forward(values);
    }

    @Override
    public float[][] whiten(float[][] vectors) {
      return factor.forward(vectors);
    }

    @Override
    public float[] back(float[] white) {
      return factor.backward(white);
    }

    @Override
    public double logDeterminant() {
      return factor.logDeterminant();
    }
  }
}
