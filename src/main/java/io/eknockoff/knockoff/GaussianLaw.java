package io.eknockoff.knockoff;

import io.eknockoff.data.Column;
import io.eknockoff.data.Unit;
import io.eknockoff.regression.Grams;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A normal law of the standardised columns, held as its precision a I + b V V'. With more columns
 * than rows V is thin, and no p x p matrix is ever formed.
 */
@Internal
public final class GaussianLaw {
  private static final double LEAST_SHRINKAGE = 1e-4;

  private final float[] mean;
  private final double identity;
  private final double weight;
  private final INDArray factor;

  private final Function<int[], double[][]> covariance;

  private GaussianLaw(
      float[] mean,
      double identity,
      double weight,
      INDArray factor,
      Function<int[], double[][]> covariance) {
    this.covariance = covariance;
    this.mean = mean;
    this.identity = identity;
    this.weight = weight;
    this.factor = factor;
  }

  /** The law with the caller's covariance, which is in the user's units, and the table's means. */
  public static GaussianLaw known(
      double[][] covariance, List<Column> columns, Scope scope, Run run) {
    int p = columns.size();
    if (covariance.length != p || Arrays.stream(covariance).anyMatch(row -> row.length != p)) {
      throw new InputException(
          "The covariance must be %d x %d, with a row and a column for each feature.", p, p);
    }
    requireDense(p, run);
    double[][] scaled = new double[p][p];
    for (int j = 0; j < p; j++) {
      for (int k = 0; k < p; k++) {
        if (!Double.isFinite(covariance[j][k])) {
          throw new InputException(
              "The covariance holds %s at (%d, %d), which is not a finite number.",
              covariance[j][k], j + 1, k + 1);
        }
        if (Math.abs(covariance[j][k] - covariance[k][j])
            > 1e-6 * Math.sqrt(Math.abs(covariance[j][j] * covariance[k][k]))) {
          throw new InputException(
              "The covariance is not symmetric: it holds %s at (%d, %d) and %s at (%d, %d).",
              covariance[j][k], j + 1, k + 1, covariance[k][j], k + 1, j + 1);
        }
        scaled[j][k] = covariance[j][k] / (columns.get(j).scale() * columns.get(k).scale());
      }
    }
    try (Scope step = new Scope()) {
      return dense(new float[p], step.of(scaled), own -> Dense.take(scaled, own), scope)
          .orElseThrow(
              () ->
                  new InputException(
                      "The covariance is not positive definite: some combination of the features would have no positive variance."));
    }
  }

  /** Refuses a p x p matrix that cannot fit. */
  public static void requireDense(int p, Run run) {
    run.requireMemory(
        40.0 * p * p,
        Text.format("A dense %,d x %,d covariance", p, p),
        "the default method, loss, needs no such matrix");
  }

  private static Optional<GaussianLaw> dense(
      float[] mean, INDArray matrix, Function<int[], double[][]> covariance, Scope scope) {
    try (Scope step = new Scope()) {
      return Cholesky.of(matrix, step)
          .map(
              root ->
                  new GaussianLaw(
                      mean, 0, 1, scope.copy(root.inverseLower(step).transpose()), covariance));
    }
  }

  /** The sample covariance of some columns, times a factor, plus a ridge. */
  private static Function<int[], double[][]> sampled(
      float[][] columns, double factor, double ridge) {
    return own -> {
      double[][] block =
          Dense.scaled(
              Grams.of(
                  Arrays.stream(own).mapToObj(j -> Vectors.centre(columns[j].clone())).toList()),
              factor / columns[0].length);
      IntStream.range(0, own.length).forEach(a -> block[a][a] += ridge);
      return block;
    };
  }

  /** The law whose covariance is exactly that of these centred columns. */
  static GaussianLaw ofSample(float[][] columns, Scope scope, Run run) {
    requireDense(columns.length, run);
    try (Scope step = new Scope()) {
      INDArray table = step.copy(step.of(columns), DataType.DOUBLE);
      return dense(
              new float[columns.length],
              step.inner(table, table).divi(columns[0].length),
              sampled(columns, 1, 0),
              scope)
          .filter(law -> law.factor.amaxNumber().doubleValue() < 1e3)
          .orElseThrow(
              () ->
                  new InputException(
                      "Some columns are linear functions of others, which method fx cannot handle; exclude them, or use method loss or mx."));
    }
  }

  /**
   * A sparse precision (I - B)' D^-1 (I - B), from regressing each column on a few earlier ones. It
   * is always positive definite.
   */
  public static GaussianLaw sparse(float[][] columns, Scope scope, Run run) {
    int p = columns.length;
    requireDense(p, run);
    float[] mean = Vectors.floats(Stream.of(columns).mapToDouble(Vectors::mean).toArray());
    double[][] factor = new double[p][p];
    try (Design design =
        new Design(
            Stream.of(columns)
                .map(column -> Vectors.centre(column.clone()))
                .toArray(float[][]::new))) {
      for (int from = 0; from < p; from += design.batch()) {
        int j = from;
        for (Neighbours.Found found :
            new Neighbours(design, 0)
                .linear(
                    IntStream.range(from, Math.min(p, from + design.batch()))
                        .mapToObj(k -> new Neighbours.Request(k, IntStream.range(k, p).toArray()))
                        .toList(),
                    run)) {
          double scale =
              1
                  / Math.sqrt(
                      LEAST_SHRINKAGE
                          + Vectors.dot(found.residual(), found.residual())
                              / (design.rows() - 1 - found.columns().length));
          factor[j][j] = scale;
          for (int k = 0; k < found.columns().length; k++) {
            factor[found.columns()[k]][j] = -found.weights()[k + 1] * scale;
          }
          j++;
        }
        run.progress("Sparse precision", j, p);
      }
    }
    return new GaussianLaw(mean, 0, 1, scope.of(factor), sampled(columns, 1, LEAST_SHRINKAGE));
  }

  /**
   * Ledoit and Wolf's estimate (2004): the sample covariance, shrunk toward a multiple of the
   * identity.
   */
  public static GaussianLaw shrunk(float[][] columns, Scope scope, Run run) {
    int p = columns.length;
    int n = columns[0].length;
    long small = Math.min(n, p);
    run.requireMemory(
        20.0 * n * p + 32.0 * small * small,
        Text.format("A Gaussian model of %,d rows by %,d columns", n, p),
        "the default method, loss, needs far less");
    float[] mean = new float[p];
    double[] lengths = new double[n];
    for (int j = 0; j < p; j++) {
      mean[j] = (float) Vectors.mean(columns[j]);
      float[] offsets = Vectors.shift(columns[j].clone(), -mean[j]);
      Vectors.axpy(1, Vectors.doubles(Vectors.times(offsets, offsets)), lengths);
    }
    try (Scope step = new Scope()) {
      INDArray rough = step.of(columns).subiColumnVector(step.column(mean));
      INDArray gram = step.copy(gram(rough, step), DataType.DOUBLE).divi(n);
      double squares = Arrays.stream(Tensors.rowSums(step.copy(gram).muli(gram))).sum();
      double variance = Math.max(1e-12, Arrays.stream(lengths).sum() / n / p);
      double distance = squares - p * variance * variance;
      double error = (Vectors.dot(lengths, lengths) / n - squares) / n;
      double shrinkage = distance > error ? Math.max(LEAST_SHRINKAGE, error / distance) : 1;
      double ridge = shrinkage * variance;
      // Floats will do while the ridge stands well above their rounding of the largest eigenvalue.
      INDArray centred =
          ridge > 1e-3 * Math.sqrt(squares) ? rough : step.copy(rough, DataType.DOUBLE);
      if (centred.dataType() == DataType.DOUBLE) {
        gram = gram(centred, step).divi(n);
      }
      Tensors.addToDiagonal(gram.muli(1 - shrinkage), ridge);
      if (p <= n) {
        return dense(mean, gram, sampled(columns, 1 - shrinkage, ridge), scope).orElseThrow();
      }
      // Woodbury's identity.
      INDArray root = Cholesky.of(gram, step).orElseThrow().inverseLower(step);
      return new GaussianLaw(
          mean,
          1 / ridge,
          -(1 - shrinkage) / n / ridge,
          scope.inner(centred, step.copy(root, centred.dataType())),
          sampled(columns, 1 - shrinkage, ridge));
    }
  }

  /** The inner products along the shorter side. */
  private static INDArray gram(INDArray table, Scope scope) {
    return table.size(0) <= table.size(1) ? scope.inner(table, table) : scope.cross(table, table);
  }

  float[] mean() {
    return mean;
  }

  /** The precision times a vector. */
  double[] times(double[] vector) {
    try (Scope step = new Scope()) {
      INDArray row = step.copy(step.of(vector), factor.dataType());
      return Tensors.doubles(
          Tensors.gemm(weight, step.times(row, factor), false, factor, true, identity, row))[0];
    }
  }

  /** Each unit's own covariance. */
  List<double[][]> covariances(List<Unit> units) {
    return units.stream().map(unit -> covariance.apply(unit.columns())).toList();
  }

  /** The precision among some columns. */
  double[][] among(int[] columns) {
    try (Scope step = new Scope()) {
      INDArray own = step.pull(factor, columns);
      return Tensors.doubles(Tensors.addToDiagonal(step.inner(own, own).muli(weight), identity));
    }
  }

  /** Some rows of the precision. */
  double[][] rows(int[] columns) {
    try (Scope step = new Scope()) {
      double[][] rows =
          Tensors.doubles(step.inner(step.pull(factor, columns), factor).muli(weight));
      for (int j = 0; j < columns.length; j++) {
        rows[j][columns[j]] += identity;
      }
      return rows;
    }
  }

  /** Each unit's diagonal block of the precision. */
  List<double[][]> blocks(List<Unit> units) {
    List<double[][]> blocks = new ArrayList<>();
    for (int from = 0; from < units.size(); from += 512) {
      List<Unit> some = units.subList(from, Math.min(units.size(), from + 512));
      try (Scope step = new Scope()) {
        double[][] rows = Tensors.doubles(step.pull(factor, Unit.columnsOf(some)));
        int first = 0;
        for (Unit unit : some) {
          double[][] block = new double[unit.columns().length][unit.columns().length];
          for (int a = 0; a < block.length; a++) {
            for (int b = 0; b < block.length; b++) {
              block[a][b] =
                  (a == b ? identity : 0) + weight * Vectors.dot(rows[first + a], rows[first + b]);
            }
          }
          blocks.add(block);
          first += block.length;
        }
      }
    }
    return blocks;
  }
}
