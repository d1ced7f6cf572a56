package io.eknockoff.learner;

import io.eknockoff.data.Column;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.importance.PlainLoop;
import io.eknockoff.importance.Predictor;
import io.eknockoff.lasso.LinearFit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.KernelChecks;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nd4j.linalg.factory.Nd4j;

/** Each way of scoring replacements beside the plain loop, on seeded models. */
@Internal
public final class PathChecks {
  private static final int WIDTH = 7;
  private static final int UNITS = 12;

  private PathChecks() {}

  /**
   * The checks by name, for a numeric target or for classes; see {@link PlainLoop#disagreement}.
   */
  public static Map<String, DoubleSupplier> all(int rows, int outputs, Run run) {
    Dataset data = data(rows, outputs);
    Output output = Output.of(data.target());
    LinearFit line =
        new LinearFit(
            new int[] {5, 0, 1, 3},
            KernelChecks.normals(outputs, 4, 3),
            KernelChecks.normals(1, outputs, 4)[0],
            0);
    UnaryOperator<double[]> straight =
        x ->
            finish(
                output,
                IntStream.range(0, outputs)
                    .mapToDouble(k -> line.intercepts()[k] + Vectors.dot(line.dense(WIDTH)[k], x))
                    .toArray());
    Map<String, DoubleSupplier> checks = new LinkedHashMap<>();
    checks.put(
        "linear",
        () ->
            PlainLoop.disagreement(data, new LinearPredictor(line, WIDTH, output), straight, run));
    for (DenseTail.Curve curve : DenseTail.Curve.values()) {
      float[] bias = weights(1, UNITS, 5)[0];
      // Half of the ReLU units are dead.
      Arrays.fill(bias, 0, curve == DenseTail.Curve.RELU ? UNITS / 2 : 0, -9);
      FirstLayer first =
          new FirstLayer(
              new int[] {0, 1, 3, 4, 5},
              weights(5, UNITS, 6),
              bias,
              curve == DenseTail.Curve.EXP ? -0.2f : 0);
      DenseTail tail =
          curve == DenseTail.Curve.RELU
              ? new DenseTail(
                  curve,
                  List.of(weights(UNITS, 5, 7), weights(5, outputs, 8)),
                  List.of(weights(1, 5, 9)[0], new float[outputs]))
              : new DenseTail(
                  curve,
                  List.<float[][]>of(weights(UNITS, outputs, 7)),
                  List.of(new float[outputs]));
      checks.put(
          "dense " + Text.label(curve),
          () ->
              PlainLoop.disagreement(
                  data,
                  new DensePredictor(first, tail, output),
                  x -> finish(output, forward(first, tail, x)),
                  run));
    }
    List<Column> columns = data.features().columns();
    UnaryOperator<double[]> ofRaw =
        raw ->
            straight.apply(
                IntStream.range(0, WIDTH)
                    .mapToDouble(j -> (raw[j] - columns.get(j).mean()) / columns.get(j).scale())
                    .toArray());
    Predictor opaque =
        new WholeInputs(
            inputs ->
                Nd4j.createFromArray(
                    Stream.of(Tensors.doubles(inputs)).map(ofRaw).toArray(double[][]::new)),
            columns,
            outputs);
    checks.put("whole inputs", () -> PlainLoop.disagreement(data, opaque, straight, run));
    return checks;
  }

  private static Dataset data(int rows, int outputs) {
    Features features =
        Features.of(KernelChecks.normals(rows, WIDTH, 1)).withGroup("pair", List.of("x6", "x2"));
    return Dataset.of(
        features,
        outputs == 1
            ? Target.numeric("y", KernelChecks.normals(1, rows, 2)[0])
            : Target.coded(
                "y",
                IntStream.range(0, rows).mapToDouble(i -> i % outputs).toArray(),
                Features.defaultNames(outputs)));
  }

  private static float[][] weights(int rows, int columns, long seed) {
    return KernelChecks.floats(Dense.scaled(KernelChecks.normals(rows, columns, seed), 0.4));
  }

  private static double[] forward(FirstLayer first, DenseTail tail, double[] row) {
    double[] x = Indices.take(row, first.inputs());
    double[] sums =
        Arrays.stream(layer(x, first.weights(), first.bias()))
            .map(sum -> sum + first.quadratic() * Vectors.dot(x, x))
            .toArray();
    for (int l = 0; l < tail.weights().size(); l++) {
      sums =
          layer(
              Arrays.stream(sums).map(tail.curve()::of).toArray(),
              tail.weights().get(l),
              tail.biases().get(l));
    }
    return sums;
  }

  private static double[] layer(double[] inputs, float[][] weights, float[] bias) {
    double[] sums = Vectors.doubles(bias);
    for (int j = 0; j < inputs.length; j++) {
      Vectors.axpy(inputs[j], Vectors.doubles(weights[j]), sums);
    }
    return sums;
  }

  private static double[] finish(Output output, double[] scores) {
    double total = Arrays.stream(scores).map(Math::exp).sum();
    return Arrays.stream(scores)
        .map(
            score ->
                scores.length == 1
                    ? output.mean() + output.scale() * score
                    : Math.exp(score) / total)
        .toArray();
  }
}
