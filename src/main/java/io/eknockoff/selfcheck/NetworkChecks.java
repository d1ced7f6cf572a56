package io.eknockoff.selfcheck;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.learner.Dl4jModel;
import io.eknockoff.learner.network.Dl4j;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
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
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.lossfunctions.LossFunctions;

/** A small network as a caller would have it: trained by DL4J, and scored beside the plain loop. */
@Internal
public final class NetworkChecks {
  private static final int ROWS = 80;
  private static final int WIDTH = 5;
  private static final int STEPS = 100;
  private static final double LEFT = 0.1; // of the target's variance; the steps leave about 0.01

  private NetworkChecks() {}

  /** ReLU layers of these widths, for a numeric target. */
  static MultiLayerConfiguration configuration(int inputs, int... widths) {
    NeuralNetConfiguration.ListBuilder list =
        Dl4j.builder(Run.seeded(1)).updater(new Adam(0.01)).list();
    Arrays.stream(widths)
        .forEach(units -> list.layer(new DenseLayer.Builder().nOut(units).build()));
    list.layer(
        new OutputLayer.Builder(LossFunctions.LossFunction.MSE)
            .activation(Activation.IDENTITY)
            .nOut(1)
            .build());
    return list.setInputType(InputType.feedForward(inputs)).build();
  }

  /** The checks by name; each gives its error as a share of what is allowed. */
  public static Map<String, DoubleSupplier> all(Run run) {
    double[][] x = Matrices.normals(ROWS, WIDTH, 1);
    double[] y = Stream.of(x).mapToDouble(row -> Math.abs(row[0]) - row[1]).toArray();
    Dataset data = Dataset.of(Features.of(x), Target.numeric("y", y));
    Map<String, DoubleSupplier> checks = new LinkedHashMap<>();
    checks.put(
        "DL4J training",
        () -> {
          UnaryOperator<double[]> plain = plain(trained(x, y));
          double squares =
              IntStream.range(0, ROWS)
                  .mapToDouble(i -> Math.pow(plain.apply(x[i])[0] - y[i], 2))
                  .sum();
          return squares / ROWS / Math.pow(data.target().scaling().scale(), 2) / LEFT;
        });
    checks.put(
        "DL4J scoring",
        () -> {
          MultiLayerNetwork network = trained(x, y);
          UnaryOperator<double[]> plain = plain(network);
          List<Column> columns = data.features().columns();
          UnaryOperator<double[]> ofStandardised =
              row -> {
                Arrays.setAll(row, j -> columns.get(j).mean() + columns.get(j).scale() * row[j]);
                return plain.apply(row);
              };
          return PlainLoop.disagreement(
              data, Dl4jModel.trained(network, null).fit(data, run), ofStandardised, run);
        });
    return checks;
  }

  private static MultiLayerNetwork trained(double[][] x, double[] y) {
    MultiLayerNetwork network = Dl4j.start(configuration(WIDTH, 12, 6));
    try (Scope scope = new Scope()) {
      for (int step = 0; step < STEPS; step++) {
        network.fit(scope.of(Matrices.floats(x)), scope.column(Vectors.floats(y)));
      }
      network.clear();
    }
    return network;
  }

  /** The network's arithmetic in plain Java, on its weights. */
  private static UnaryOperator<double[]> plain(MultiLayerNetwork network) {
    List<Layer> layers = List.of(network.getLayers());
    List<double[][]> weights =
        layers.stream().map(one -> Tensors.doubles(one.getParam("W"))).toList();
    List<double[]> biases = layers.stream().map(one -> Tensors.entries(one.getParam("b"))).toList();
    return row -> {
      double[] values = row;
      for (int l = 0; l < weights.size(); l++) {
        double[] active =
            l == 0 ? values : Arrays.stream(values).map(v -> Math.max(0, v)).toArray();
        values = Matrices.times(new double[][] {active}, weights.get(l))[0];
        Vectors.axpy(1, biases.get(l), values);
      }
      return values;
    };
  }
}
