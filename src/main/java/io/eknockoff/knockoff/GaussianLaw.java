package io.eknockoff.knockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A normal law of the standardised columns, held as its precision: identity I + weight V V'. With
 * more columns than rows the factor V is thin, and no p x p matrix is ever formed.
 */
@Internal
public record GaussianLaw(
    float[] mean,
    double identity,
    double weight,
    INDArray factor,
    Function<int[], double[][]> covariance) {
  private static final double LEAST_SHRINKAGE = 1e-4; // a thousand times a float's rounding
  private static final double ROUNDING = 1e-6; // of a covariance that was saved as floats
  private static final double COLLINEAR = 1e3; // in the factor: a column's residual is rounding
  private static final double FLOAT_RIDGE = 1e-3; // of the largest eigenvalue; below it use doubles
  private static final double DENSE_BYTES = 40; // five matrices of doubles are held at once
  private static final double TABLE_BYTES = 20; // the table as floats, and twice as doubles
  private static final int PULLED = 512; // units whose rows of the factor come to the host at once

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
            > ROUNDING * Math.sqrt(Math.abs(covariance[j][j] * covariance[k][k]))) {
          throw new InputException(
              "The covariance is not symmetric: it holds %s at (%d, %d) and %s at (%3$d, %2$d).",
              covariance[j][k], j + 1, k + 1, covariance[k][j]);
        }
        scaled[j][k] = covariance[j][k] / (columns.get(j).scale() * columns.get(k).scale());
      }
    }
    String why =
        "The covariance is not positive definite: some combination of the features would have no positive variance.";
    try (Scope step = new Scope()) {
      return dense(new float[p], step.of(scaled), own -> Matrices.take(scaled, own), scope)
          .orElseThrow(() -> new InputException(why));
    }
  }

  /** Refuses a p x p matrix that cannot fit. */
  public static void requireDense(int p, Run run) {
    run.requireMemory(
        DENSE_BYTES * p * p,
        Text.format("A dense %,d x %,d covariance", p, p),
        "the default method, loss, needs no such matrix");
  }

  private static Optional<GaussianLaw> dense(
      float[] mean, INDArray matrix, Function<int[], double[][]> covariance, Scope scope) {
    try (Scope step = new Scope()) {
      return Cholesky.of(matrix, step)
          .map(root -> scope.copy(root.inverseLower(step).transpose()))
          .map(factor -> new GaussianLaw(mean, 0, 1, factor, covariance));
    }
  }

  /** The sample covariance of some columns, times a factor, plus a ridge. */
  private static Function<int[], double[][]> sampled(ColumnStore x, double factor, double ridge) {
    return own -> {
      double[][] gram = Gram.of(List.of(centred(x.columns(own))));
      return Matrices.of(
          own.length, own.length, (a, b) -> factor / x.rows() * gram[a][b] + (a == b ? ridge : 0));
    };
  }

  private static float[][] centred(float[][] columns) {
    return Matrices.map(columns, column -> Vectors.centre(column.clone()));
  }

  /**
   * The law whose covariance is exactly that of these centred columns, unless they are dependent.
   */
  static Optional<GaussianLaw> ofSample(ColumnStore x, Scope scope, Run run) {
    requireDense(x.width(), run);

    try (Scope step = new Scope()) {
      INDArray table = step.copy(x.block(0, x.width(), step), DataType.DOUBLE);
      INDArray covariance = step.inner(table, table).divi(x.rows());
      return dense(new float[x.width()], covariance, sampled(x, 1, 0), scope)
          .filter(law -> Tensors.largest(law.factor) < COLLINEAR);
    }
  }

  /**
   * A sparse precision (I - B)' D^-1 (I - B), from regressing each column on a few earlier ones. It
   * is always positive definite.
   */
  public static GaussianLaw sparse(ColumnStore x, Scope scope, Run run) {
    int p = x.width();
    requireDense(p, run);
    float[] mean = Vectors.floats(Stream.of(x.columns()).mapToDouble(Vectors::mean).toArray());
    double[][] factor = new double[p][p];
    try (Scope step = new Scope()) {
      Neighbours search = new Neighbours(new DenseColumns(centred(x.columns())).resident(step), 0);
      IntFunction<Neighbours.Request> onEarlier =
          k -> new Neighbours.Request(k, IntStream.range(k, p).toArray());
      for (int j = 0; j < p; ) {
        IntStream batch = IntStream.range(j, Math.min(p, j + x.batch()));
        for (Neighbours.Linear fit : search.linear(batch.mapToObj(onEarlier).toList(), run)) {
          double rss = Vectors.dot(fit.residual(), fit.residual());
          factor[j][j] =
              1 / Math.sqrt(LEAST_SHRINKAGE + rss / (x.rows() - 1 - fit.columns().length));
          for (int k = 0; k < fit.columns().length; k++) {
            factor[fit.columns()[k]][j] = -fit.weights()[k + 1] * factor[j][j];
          }
          j++;
        }
        run.progress("Sparse precision", j, p);
      }
    }
    return new GaussianLaw(mean, 0, 1, scope.of(factor), sampled(x, 1, LEAST_SHRINKAGE));
  }

  /** Ledoit and Wolf's estimate (2004): the sample covariance, shrunk toward the identity. */
  public static GaussianLaw shrunk(ColumnStore x, Scope scope, Run run) {
    int p = x.width();
    int n = x.rows();
    long small = Math.min(n, p);
    run.requireMemory(
        TABLE_BYTES * n * p + DENSE_BYTES * small * small,
        Text.format("A Gaussian model of %,d rows by %,d columns", n, p),
        "the default method, loss, needs far less");
    float[] mean = new float[p];
    double[] lengths = new double[n];
    for (int j = 0; j < p; j++) {
      mean[j] = (float) Vectors.mean(x.column(j));
      float[] offsets = Vectors.shift(x.column(j).clone(), -mean[j]);
      Vectors.axpy(1, Vectors.doubles(Vectors.times(offsets, offsets)), lengths);
    }
    try (Scope step = new Scope()) {
      INDArray rough = Broadcasts.SUBTRACT.eachColumn(step.of(x.columns()), step.column(mean));
      INDArray gram = step.copy(gram(rough, step), DataType.DOUBLE).divi(n);
      double squares = Arrays.stream(Tensors.rowSums(step.copy(gram).muli(gram))).sum();
      double variance = Math.max(ROUNDING * ROUNDING, Arrays.stream(lengths).sum() / n / p);
      double distance = squares - p * variance * variance;
      double error = (Vectors.dot(lengths, lengths) / n - squares) / n;
      double shrinkage = distance > error ? Math.max(LEAST_SHRINKAGE, error / distance) : 1;
      double ridge = shrinkage * variance;

      INDArray centred =
          ridge > FLOAT_RIDGE * Math.sqrt(squares) ? rough : step.copy(rough, DataType.DOUBLE);
      if (centred.dataType() == DataType.DOUBLE) {
        gram = gram(centred, step).divi(n);
      }
      Tensors.addToDiagonal(gram.muli(1 - shrinkage), ridge);
      Function<int[], double[][]> covariance = sampled(x, 1 - shrinkage, ridge);
      if (p <= n) {
        return dense(mean, gram, covariance, scope).orElseThrow();
      }
      // Woodbury's identity.
      INDArray root = Cholesky.of(gram, step).orElseThrow().inverseLower(step);
      INDArray thin = scope.inner(centred, step.copy(root, centred.dataType()));
      return new GaussianLaw(mean, 1 / ridge, -(1 - shrinkage) / n / ridge, thin, covariance);
    }
  }

  /** Whether the factor has fewer columns than the table. */
  boolean isThin() {
    return identity > 0;
  }

  /** The inner products along the shorter side. */
  private static INDArray gram(INDArray table, Scope scope) {
    return table.size(0) <= table.size(1) ? scope.inner(table, table) : scope.cross(table, table);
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
    for (List<Unit> some : Indices.batches(units, PULLED)) {
      try (Scope step = new Scope()) {
        double[][] rows = Tensors.doubles(step.pull(factor, Unit.columnsOf(some)));
        int[] starts = Unit.starts(some);
        for (int u = 0; u < some.size(); u++) {
          double[][] own = Arrays.copyOfRange(rows, starts[u], starts[u + 1]);
          Matrices.Entry entry =
              (a, b) -> (a == b ? identity : 0) + weight * Vectors.dot(own[a], own[b]);
          blocks.add(Matrices.of(own.length, own.length, entry));
        }
      }
    }
    return blocks;
  }
}
