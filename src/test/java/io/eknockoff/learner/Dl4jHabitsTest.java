package io.eknockoff.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Fixtures;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Target;
import io.eknockoff.importance.Engine;
import io.eknockoff.learner.network.Dl4j;
import io.eknockoff.learner.predictor.WholeInputs;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Matrices;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.assertj.core.data.Offset;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.CenterLossOutputLayer;
import org.deeplearning4j.nn.conf.layers.ConvolutionLayer;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.LSTM;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.deeplearning4j.nn.conf.layers.LossLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.conf.layers.RnnOutputLayer;
import org.deeplearning4j.nn.conf.layers.samediff.SDLayerParams;
import org.deeplearning4j.nn.conf.layers.samediff.SameDiffOutputLayer;
import org.deeplearning4j.nn.conf.ocnn.OCNNOutputLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.optimize.listeners.CollectScoresListener;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.dataset.api.preprocessor.DataNormalization;
import org.nd4j.linalg.dataset.api.preprocessor.ImagePreProcessingScaler;
import org.nd4j.linalg.dataset.api.preprocessor.NormalizerMinMaxScaler;
import org.nd4j.linalg.dataset.api.preprocessor.NormalizerStandardize;
import org.nd4j.linalg.dataset.api.preprocessor.VGG16ImagePreProcessor;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.lossfunctions.ILossFunction;
import org.nd4j.linalg.lossfunctions.impl.LossMSE;
import org.nd4j.serde.base64.Nd4jBase64;

/** Each of DL4J's normalizers, last layers and losses works, or is refused in our words. */
class Dl4jHabitsTest {
  private static final double[][] X = Fixtures.columns(300, 4, 0, 1);
  private static final double[] Y = Fixtures.response(X, 0.4, 1, 1, 0, -1);

  private static MultiLayerConfiguration after(Layer... last) {
    var list =
        new NeuralNetConfiguration.Builder()
            .seed(1)
            .updater(new Adam(0.03))
            .list()
            .layer(new DenseLayer.Builder().nOut(8).activation(Activation.TANH).build());
    Arrays.stream(last).forEach(list::layer);
    return list.validateOutputLayerConfig(false).setInputType(InputType.feedForward(4)).build();
  }

  private static Layer output(ILossFunction loss, Activation activation, int outputs) {
    return new OutputLayer.Builder(loss).activation(activation).nOut(outputs).build();
  }

  private static Dataset data(String kind) {
    DoubleUnaryOperator shape =
        switch (kind) {
          case "positive" -> y -> 1000 * Math.exp(y / 4);
          case "share" -> y -> 1 / (1 + Math.exp(-y));
          default -> y -> 100 + 30 * y - (kind.equals("number") ? 100 : 0);
        };
    Dataset plain = Fixtures.dataset(X, Y);
    return kind.equals("two")
        ? Fixtures.cut(plain, 0)
        : kind.equals("three")
            ? Fixtures.cut(plain, -0.7, 0.7)
            : Dataset.of(
                plain.features(), Target.numeric("y", Arrays.stream(Y).map(shape).toArray()));
  }

  private static Evidence trained(MultiLayerConfiguration configuration, Dataset data) {
    return EKnockoff.withDefaults()
        .with(Dl4jModel.toTrain(configuration, 12, 50))
        .withTrainShare(0.5)
        .analyze(data);
  }

  private static void assertFinds(Evidence evidence) {
    assertThat(evidence.select(ErrorRate.kFwer(1, 0.01)).names()).containsExactly("x1", "x3");
    assertThat(evidence.heldOutFit().orElseThrow()).isGreaterThan(0.3);
  }

  @ParameterizedTest
  @CsvSource({
    "MSE,IDENTITY,1,number,",
    "L1,IDENTITY,1,number,",
    "L2,TANH,1,number,",
    "MAE,SOFTPLUS,1,positive,",
    "MSE,SIGMOID,1,share,",
    "BinaryXENT,SIGMOID,1,share,",
    "Poisson,SOFTPLUS,1,positive,",
    "MSLE,SOFTPLUS,1,positive,",
    "MAPE,IDENTITY,1,positive,",
    "BinaryXENT,SIGMOID,1,two,",
    "FMeasure,SIGMOID,1,two,",
    "MCXENT,SOFTMAX,2,two,",
    "SparseMCXENT,SOFTMAX,3,three,",
    "NegativeLogLikelihood,SOFTMAX,3,three,",
    "KLD,SOFTMAX,3,three,",
    "CosineProximity,SOFTMAX,3,three,",
    "MSE,SOFTMAX,3,three,",
    "Poisson,SOFTPLUS,1,number,not defined for target 'y'",
    "BinaryXENT,SIGMOID,1,positive,not defined for target 'y'",
    "MCXENT,SOFTMAX,1,number,is for classes",
    "MAPE,SIGMOID,1,two,divides by the labels",
    "Hinge,TANH,1,two,no number and no probability",
    "SquaredHinge,TANH,1,two,no number and no probability",
    "Wasserstein,IDENTITY,1,number,no number and no probability",
    "MixtureDensity,IDENTITY,3,number,no number and no probability",
    "MultiLabel,IDENTITY,3,three,must give probabilities",
    "MSE,IDENTITY,2,number,has 2 outputs"
  })
  void losses(String loss, Activation activation, int outputs, String kind, String refusal)
      throws ReflectiveOperationException {
    ILossFunction function =
        (ILossFunction)
            Class.forName("org.nd4j.linalg.lossfunctions.impl.Loss" + loss)
                .getConstructor()
                .newInstance();
    MultiLayerConfiguration configuration = after(output(function, activation, outputs));
    if (refusal == null) {
      assertFinds(trained(configuration, data(kind)));
    } else {
      assertThatThrownBy(() -> trained(configuration, data(kind)))
          .isInstanceOf(InputException.class)
          .hasMessageContaining(refusal);
    }
  }

  /** A caller's own last layer: a sum of its inputs, under the squared loss. */
  public static class OwnOutput extends SameDiffOutputLayer {
    private static final long serialVersionUID = 1L;

    @Override
    public SDVariable defineLayer(
        SameDiff graph, SDVariable input, SDVariable labels, Map<String, SDVariable> weights) {
      return graph.math().square(input.mmul("sum", weights.get("W")).sub(labels)).sum();
    }

    @Override
    public String activationsVertexName() {
      return "sum";
    }

    @Override
    public void defineParameters(SDLayerParams parameters) {
      parameters.addWeightParam("W", 8, 1);
    }

    @Override
    public void initializeParameters(Map<String, INDArray> weights) {
      weights.get("W").assign(0.1);
    }

    @Override
    public InputType getOutputType(int index, InputType input) {
      return InputType.feedForward(1);
    }
  }

  @Test
  void lastLayers() {
    assertFinds(trained(after(new OwnOutput()), data("number")));
    Layer one = new DenseLayer.Builder().nOut(1).activation(Activation.IDENTITY).build();
    Layer loss = new LossLayer.Builder(new LossMSE()).activation(Activation.IDENTITY).build();
    assertFinds(trained(after(one, loss), data("number")));
    Layer centred =
        new CenterLossOutputLayer.Builder().activation(Activation.SOFTMAX).nOut(3).build();
    assertFinds(trained(after(centred), data("three")));
    assertThatThrownBy(() -> trained(after(one.clone()), data("number")))
        .hasMessageContaining("no loss to be trained by");
    Layer novelty = new OCNNOutputLayer.Builder().hiddenLayerSize(2).build();
    assertThatThrownBy(() -> trained(after(novelty), data("number")))
        .hasMessageContaining("no number and no probability");
    MultiLayerConfiguration recurrent =
        new NeuralNetConfiguration.Builder()
            .list()
            .layer(new LSTM.Builder().nIn(4).nOut(3).build())
            .layer(new RnnOutputLayer.Builder().nIn(3).nOut(2).build())
            .build();
    assertThatThrownBy(() -> trained(recurrent, data("two")))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("sequences or images");
  }

  @Test
  void aNetworkThatReshapesItsRowsGetsWholeInputs() {
    MultiLayerConfiguration pictures =
        new NeuralNetConfiguration.Builder()
            .updater(new Adam(0.03))
            .list()
            .layer(new ConvolutionLayer.Builder(1, 2).nOut(3).activation(Activation.TANH).build())
            .layer(output(new LossMSE(), Activation.IDENTITY, 1))
            .setInputType(InputType.convolutionalFlat(2, 2, 1))
            .build();
    assertFinds(trained(pictures, data("number")));
    assertThat(Dl4jModel.toTrain(pictures, 1, 50).fit(data("number"), Run.seeded(1)))
        .isInstanceOf(WholeInputs.class);
  }

  @Test
  void tinyUnitsLoseNothing() {
    double[][] x = X.clone();
    x[0] = Arrays.stream(X[0]).map(value -> value * 1e-9).toArray();
    double[] y = Arrays.stream(Y).map(value -> value * 1e-9).toArray();
    assertFinds(
        trained(after(output(new LossMSE(), Activation.IDENTITY, 1)), Fixtures.dataset(x, y)));
  }

  @Test
  void eachNormalizerIsSavedInOneCallAndApplied(@TempDir Path folder) throws IOException {
    MultiLayerNetwork network = Dl4j.start(after(output(new LossMSE(), Activation.IDENTITY, 1)));
    Dataset data = Fixtures.dataset(X, Y);
    Path file = folder.resolve("model.zip");
    for (DataNormalization normalizer :
        List.of(
            new NormalizerStandardize(),
            new NormalizerMinMaxScaler(-1, 2),
            new ImagePreProcessingScaler())) {
      INDArray rows = Nd4j.createFromArray(Matrices.transpose(X));
      normalizer.fitLabel(!(normalizer instanceof ImagePreProcessingScaler));
      normalizer.fit(new DataSet(rows.mul(3), Nd4j.createFromArray(Y).reshape(-1, 1)));
      ModelSerializer.writeModel(network, file.toFile(), true, normalizer);
      normalizer.transform(rows);
      INDArray expected = network.output(rows);
      if (normalizer.isFitLabel()) {
        normalizer.revertLabels(expected);
      }
      double[][] actual =
          Engine.predictions(
              Dl4jModel.saved(file).fit(data, Run.seeded(1)),
              Rows.of(data, Indices.range(Y.length)));
      assertThat(actual[0]).containsExactly(expected.toDoubleVector(), Offset.offset(1e-4));
    }
    for (DataNormalization unfit :
        List.of(new NormalizerStandardize(), new VGG16ImagePreProcessor())) {
      assertThatThrownBy(() -> Dl4jModel.trained(network, unfit).fit(data, Run.seeded(1)))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("cannot take rows of 4 columns");
    }
  }

  @Test
  void anUntrainedNetworkIsRefusedOrSaidToBePoor() {
    MultiLayerConfiguration configuration = after(output(new LossMSE(), Activation.IDENTITY, 1));
    ComputationGraph blank =
        new ComputationGraph(Dl4j.start(configuration).toComputationGraph().getConfiguration());
    Learner untrained = Dl4jModel.trained(blank, null);
    assertThatThrownBy(() -> untrained.fit(data("offset"), Run.seeded(1)))
        .hasMessageContaining("no weights");
    blank.init();
    assertThat(EKnockoff.withDefaults().with(untrained).analyze(data("offset")).warnings())
        .anyMatch(note -> note.contains("worse than a constant") && note.contains("normalizer"));
  }

  @Test
  void whatDl4jTakesFromOtherLibrariesIsThere() throws IOException {
    assertThat(new CollectScoresListener(1).getListScore().size()).isZero();
    INDArray ones = Nd4j.ones(3);
    assertThat(Nd4jBase64.fromBase64(Nd4jBase64.base64String(ones)).toDoubleVector())
        .containsExactly(1, 1, 1);
  }
}
