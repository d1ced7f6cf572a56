package io.eknockoff.knockoff;

import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.KernelChecks;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Model-X knockoffs X - S Omega (X - mu) + C Z with C C' = 2 S - S Omega S (Candes et al., 2018).
 * Only the columns that are asked for are drawn, from their exact joint law.
 */
@Internal
public final class GaussianKnockoffs implements Replacer {
  private static final long serialVersionUID = 1L;

  private final float[][] regression;
  private final float[] offset;
  private final float[][] noise;
  private final long seed;

  private GaussianKnockoffs(float[][] regression, float[] offset, float[][] noise, long seed) {
    this.regression = regression;
    this.offset = offset;
    this.noise = noise;
    this.seed = seed;
  }

  /** Fits the sampler for some of the units. */
  public static GaussianKnockoffs of(
      GaussianLaw law, Separation separation, List<Unit> units, Run run) {
    int[] columns = Unit.columnsOf(units);
    int p = law.mean().length;
    run.requireMemory(
        28.0 * columns.length * (p + columns.length),
        Text.format("Sampling Gaussian knockoffs of %,d of %,d columns", columns.length, p),
        "the default method, loss, needs far less");
    double[][] pull = separation.times(units, law.rows(columns));
    // 2 S - S Omega S = S (2 I - Omega S).
    double[][] inner =
        Dense.scaled(
            Dense.transpose(
                Arrays.stream(pull)
                    .map(row -> Indices.take(row, columns))
                    .toArray(double[][]::new)),
            -1);
    float[][] regression = new float[columns.length][];
    float[] offset = new float[columns.length];
    for (int j = 0; j < columns.length; j++) {
      inner[j][j] += 2;
      regression[j] = Vectors.scale(Vectors.floats(pull[j]), -1);
      offset[j] = (float) -Vectors.dot(regression[j], law.mean());
      regression[j][columns[j]] += 1;
    }
    try (Scope scope = new Scope()) {
      Optional<Cholesky> root = Cholesky.of(scope.of(separation.times(units, inner)), scope);
      if (root.isPresent()) {
        return new GaussianKnockoffs(
            regression, offset, Tensors.floats(root.get().lower()), run.seed());
      }
    }
    // S lay just outside the feasible set, whose edge was only estimated.
    Map<String, double[][]> smaller = new HashMap<>();
    separation.blocks().forEach((name, block) -> smaller.put(name, Dense.scaled(block, 0.95)));
    if (!(separation.of(units.get(0))[0][0] > 1e-30)) {
      throw new InputException(
          "The covariance is too close to singular for knockoffs; group or drop collinear columns.");
    }
    return of(law, new Separation(smaller), units, run);
  }

  /**
   * A check of the sampler's moments for two columns with correlation 0.6, against their formula.
   */
  public static DoubleSupplier check(Run run) {
    int n = 100_000;
    double[][] z = KernelChecks.normals(n, 2, 1);
    Features features = Features.of(Dense.times(z, new double[][] {{1, 0.6}, {0, 0.8}}));
    double s = 0.99 * 2 * (1 - 0.6);
    return KernelChecks.check(
        new double[][] {{1, 0.6, 1 - s, 0.6}, {0.6, 1, 0.6, 1 - s}},
        0.02,
        scope -> {
          GaussianLaw law = GaussianLaw.shrunk(features.values(), scope, run);
          Rows rows = Rows.all(features.values());
          float[][] copies =
              Tensors.floats(
                  of(
                          law,
                          Separation.of(law, features.units(), Construction.CONDITIONAL, run),
                          features.units(),
                          run)
                      .draw(rows, scope));
          return scope
              .inner(
                  scope.of(copies),
                  scope.of(copies[0], copies[1], features.values()[0], features.values()[1]))
              .divi(n);
        });
  }

  /** The same sampler with other random numbers. */
  public GaussianKnockoffs reseeded(long other) {
    return new GaussianKnockoffs(regression, offset, noise, other);
  }

  @Override
  public long floatsPerRow() {
    return regression[0].length + 2L * noise.length;
  }

  @Override
  public INDArray draw(Rows rows, Scope scope) {
    try (Scope step = new Scope()) {
      INDArray normals =
          step.filled(
              rows.size(),
              noise.length,
              (row, i) -> {
                SplittableRandom random = new SplittableRandom(Run.mix(seed, rows.ids()[i]));
                for (int j = 0; j < row.length; j++) {
                  row[j] = (float) random.nextGaussian();
                }
              });
      INDArray table =
          step.filled(
              regression[0].length,
              rows.size(),
              (column, j) -> {
                float[] source = rows.source()[j];
                int[] positions = rows.positions();
                for (int i = 0; i < column.length; i++) {
                  column[i] = source[positions[i]];
                }
              });
      return apply(table, normals, scope);
    }
  }

  /**
   * The knockoffs of a table whose columns are the tensor's rows, from noise with a row for each of
   * its rows.
   */
  INDArray apply(INDArray table, INDArray normals, Scope scope) {
    try (Scope step = new Scope()) {
      INDArray result = scope.times(upload(regression, step), table);
      return Tensors.gemm(1, upload(noise, step), false, normals, true, 1, result)
          .addiColumnVector(step.column(offset));
    }
  }

  private static INDArray upload(float[][] matrix, Scope scope) {
    return scope.filled(
        matrix.length,
        matrix[0].length,
        (row, i) -> System.arraycopy(matrix[i], 0, row, 0, row.length));
  }
}
