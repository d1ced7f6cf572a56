package io.eknockoff.learner.kernel;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.learner.predictor.DensePredictor;
import io.eknockoff.learner.predictor.DenseTail;
import io.eknockoff.learner.predictor.FirstLayer;
import io.eknockoff.learner.predictor.Output;
import io.eknockoff.learner.predictor.Tail;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The equations of kernel ridge regression, to be solved for several penalties: (K + alpha I) c =
 * y, or with a subset of the rows as centres, (K_nm' K_nm + alpha K_mm) c = K_nm' y.
 */
@Internal
public final class KernelSystem {
  private static final int BLOCK = 2048; // rows whose kernel is held at once
  private static final double JITTER = 1e-4; // of the penalty; centres that coincide need it
  private static final double DAMPING = 1e-3; // a ridge that tames eigenvalues within 0.03 of zero
  private static final double ROUNDING = 1e-11; // of the squared system, for each of its entries
  private static final double USUAL_LENGTH = 8; // of weights whose rounding Output allows for

  private final FirstLayer layer;
  private final DenseTail.Curve curve;
  private final Output output;
  private final float[] means;
  private final INDArray amongCentres;
  private final @Nullable INDArray normal;
  private final INDArray right;

  public KernelSystem(
      Dataset train, int[] columns, boolean sigmoid, double gamma, int most, Scope scope, Run run) {
    int n = train.rows();
    int[] chosen = n <= most ? Indices.range(n) : Indices.shuffled(n, run.random("centres"));
    Rows centres = Rows.of(train, Indices.first(chosen, most));
    float[][] weights = centres.columns(columns);
    float[] bias = sigmoid ? Vectors.ones(centres.rows()) : new float[centres.rows()];
    for (float[] row : weights) {
      Vectors.axpy(sigmoid ? 0 : (float) -gamma, Vectors.times(row, row), bias);
      Vectors.scale(row, (float) (sigmoid ? gamma : 2 * gamma));
    }
    layer = new FirstLayer(columns, weights, bias, sigmoid ? 0 : (float) -gamma);
    curve = sigmoid ? DenseTail.Curve.TANH : DenseTail.Curve.EXP;
    output = Output.of(train.target());
    float[][] response = train.target().standardised();
    means = Vectors.floats(Arrays.stream(response).mapToDouble(Vectors::mean).toArray());
    Arrays.stream(response).forEach(Vectors::centre);
    INDArray targets = scope.copy(scope.of(response).transpose(), DataType.DOUBLE);
    amongCentres = kernel(centres, scope);
    if (n <= most) {
      normal = null;
      right = targets;
      return;
    }
    normal = scope.zeros(DataType.DOUBLE, most, most);
    right = scope.zeros(DataType.DOUBLE, most, response.length);
    Rows all = Rows.of(train, Indices.range(n));
    for (int from = 0; from < n; from += BLOCK) {
      run.progress("Kernel", from, n);
      try (Scope step = new Scope()) {
        INDArray block = kernel(all.slice(from, BLOCK), step);
        Tensors.gemm(1, block, true, block, false, 1, normal);
        Tensors.gemm(
            1, block, true, Tensors.rows(targets, from, from + block.size(0)), false, 1, right);
      }
    }
  }

  private INDArray kernel(Rows rows, Scope owner) {
    return owner.copy(curve.inPlace(layer.sums(new RowBlock(rows, owner))), DataType.DOUBLE);
  }

  /** The fitted model, with its scores multiplied by the temperature. */
  public Predictor solve(double alpha, double temperature) {
    try (Scope step = new Scope()) {
      INDArray system =
          normal == null
              ? step.copy(amongCentres)
              : step.copy(amongCentres).muli(alpha).addi(normal);

      Tensors.addToDiagonal(system, normal == null ? alpha : JITTER * alpha);
      INDArray solution =
          Cholesky.of(system, step)
              .map(root -> root.solve(right, step))
              .orElseGet(() -> indefinite(system, alpha, step));
      float[][] coefficients = Tensors.floats(solution.muli(temperature));
      double length =
          Math.sqrt(Arrays.stream(coefficients).mapToDouble(row -> Vectors.dot(row, row)).sum());
      float[] bias = Vectors.scale(means.clone(), (float) temperature);
      Tail tail = new DenseTail(curve, List.<float[][]>of(coefficients), List.of(bias));
      return new DensePredictor(layer, tail, output.noisier(length / USUAL_LENGTH));
    }
  }

  /**
   * The sigmoid kernel has negative eigenvalues, and one near -alpha would blow the solution up.
   * Least squares with a slight ridge damps those directions and leaves the others as they are.
   */
  private INDArray indefinite(INDArray system, double alpha, Scope step) {
    INDArray squared = normal == null ? step.cross(system, system) : step.copy(normal);
    double size = (double) system.size(0);
    double ridge = normal == null ? DAMPING * Math.min(1, alpha * alpha) : alpha;
    Tensors.addToDiagonal(squared, Math.max(ridge, ROUNDING * size * size));
    return Cholesky.of(squared, step)
        .orElseThrow()
        .solve(normal == null ? step.cross(system, right) : right, step);
  }
}
