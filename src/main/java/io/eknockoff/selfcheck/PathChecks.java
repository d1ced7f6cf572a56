package io.eknockoff.selfcheck;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.learner.lasso.LinearPredictor;
import io.eknockoff.learner.predictor.DensePredictor;
import io.eknockoff.learner.predictor.DenseTail;
import io.eknockoff.learner.predictor.FirstLayer;
import io.eknockoff.learner.predictor.Output;
import io.eknockoff.learner.predictor.TermSum;
import io.eknockoff.learner.predictor.WholeInputs;
import io.eknockoff.regression.Ramp;
import io.eknockoff.regression.Term;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Each way of scoring replacements beside the plain loop, on seeded models. */
@Internal
public final class PathChecks {
  private static final int WIDTH = 7; // some columns used, some not, and a pair
  private static final int UNITS = 12; // enough for half of them to be dead

  private PathChecks() {}

  /** The checks by name, for numbers or for classes; see {@link PlainLoop#disagreement}. */
  public static Map<String, DoubleSupplier> all(int rows, int outputs, Run run) {
    Dataset data = data(rows, outputs);
    Output output = Output.of(data.target());
    double[] intercepts = Matrices.normals(1, outputs, 4)[0];
    LinearFit line =
        new LinearFit(new int[] {5, 0, 1, 3}, Matrices.normals(outputs, 4, 3), intercepts, 0);
    float[][] slopes = Matrices.floats(Matrices.transpose(line.dense(WIDTH)));
    UnaryOperator<double[]> straight =
        x -> finish(output, layer(x, slopes, Vectors.floats(intercepts)));
    Map<String, DoubleSupplier> checks = new LinkedHashMap<>();
    Predictor linear = new LinearPredictor(line, WIDTH, output);
    checks.put("linear", () -> PlainLoop.disagreement(data, linear, straight, run));
    for (DenseTail.Curve curve : DenseTail.Curve.values()) {
      float[] bias = weights(1, UNITS, 5)[0];
      // Half of the ReLU units are dead.
      Arrays.fill(bias, 0, curve == DenseTail.Curve.RELU ? UNITS / 2 : 0, -9);
      float quadratic = curve == DenseTail.Curve.EXP ? -0.2f : 0;
      FirstLayer first =
          new FirstLayer(new int[] {0, 1, 3, 4, 5}, weights(5, UNITS, 6), bias, quadratic);
      List<float[][]> deep = List.of(weights(UNITS, 5, 7), weights(5, outputs, 8));
      List<float[][]> kernel = List.<float[][]>of(weights(UNITS, outputs, 7));
      DenseTail tail =
          curve == DenseTail.Curve.RELU
              ? new DenseTail(curve, deep, List.of(weights(1, 5, 9)[0], new float[outputs]))
              : new DenseTail(curve, kernel, List.of(new float[outputs]));
      Predictor dense = new DensePredictor(first, tail, output);
      UnaryOperator<double[]> plain = x -> finish(output, forward(first, tail, x));
      checks.put(
          "dense " + Text.label(curve), () -> PlainLoop.disagreement(data, dense, plain, run));
    }
    checks.put("terms", () -> terms(data, run));
    List<Column> columns = data.features().columns();
    UnaryOperator<double[]> ofRaw =
        raw -> {
          Arrays.setAll(raw, j -> (raw[j] - columns.get(j).mean()) / columns.get(j).scale());
          return straight.apply(raw);
        };
    UnaryOperator<INDArray> model =
        x -> new Scope().of(Stream.of(Tensors.doubles(x)).map(ofRaw).toArray(double[][]::new));
    Predictor opaque = new WholeInputs(model, columns, outputs);
    checks.put("whole inputs", () -> PlainLoop.disagreement(data, opaque, straight, run));
    return checks;
  }

  /** A line, a step, a square, and a product across two units and within one. */
  private static double terms(Dataset data, Run run) {
    Ramp bend = new Ramp(1, -0.5f, 0.7f, 0.1f, 2);
    Term step = Term.ONE.times(Ramp.step(3, 0.2f, false));
    List<Term> terms =
        List.of(
            Term.ONE.times(Ramp.line(0)),
            step,
            Term.ONE.times(bend).times(bend),
            step.times(bend).times(Ramp.line(5)));
    int outputs = data.target().family().outputs();
    float[][] slopes = weights(terms.size(), outputs, 10);
    DoubleSummaryStatistics range = Arrays.stream(data.target().values()).summaryStatistics();
    TermSum sum = new TermSum(outputs);
    for (int t = 0; t < terms.size(); t++) {
      for (int k = 0; k < outputs; k++) {
        sum.add(k, terms.get(t), slopes[t][k]);
      }
    }
    UnaryOperator<double[]> plain =
        x -> {
          double bent = 2 * (Math.max(-0.5, Math.min(0.7, x[1])) - 0.1);
          double below = x[3] < 0.2f ? 1 : 0;
          double[] values = {x[0], below, bent * bent, below * bent * x[5]};
          double[] predicted =
              finish(Output.of(data.target()), layer(values, slopes, new float[outputs]));
          return outputs > 1
              ? predicted
              : new double[] {Math.max(range.getMin(), Math.min(range.getMax(), predicted[0]))};
        };
    return PlainLoop.disagreement(data, sum.predictor(data.target()), plain, run);
  }

  private static Dataset data(int rows, int outputs) {
    Features features =
        Features.of(Matrices.normals(rows, WIDTH, 1)).withGroup("pair", List.of("x6", "x2"));
    double[] y =
        outputs == 1
            ? Matrices.normals(1, rows, 2)[0]
            : IntStream.range(0, rows).mapToDouble(i -> i % outputs).toArray();
    return Dataset.of(
        features,
        outputs == 1
            ? Target.numeric("y", y)
            : Target.coded("y", y, Features.defaultNames(outputs)));
  }

  private static float[][] weights(int rows, int columns, long seed) {
    return Matrices.floats(Matrices.scaled(Matrices.normals(rows, columns, seed), 0.4));
  }

  private static double[] forward(FirstLayer first, DenseTail tail, double[] row) {
    double[] x = Indices.take(row, first.inputs());
    double[] sums =
        Arrays.stream(layer(x, first.weights(), first.bias()))
            .map(sum -> sum + first.quadratic() * Vectors.dot(x, x))
            .toArray();
    for (int l = 0; l < tail.weights().size(); l++) {
      double[] active = Arrays.stream(sums).map(tail.curve()::of).toArray();
      sums = layer(active, tail.weights().get(l), tail.biases().get(l));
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
