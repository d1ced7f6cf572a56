package io.eknockoff.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Fixtures;
import io.eknockoff.cli.Ran;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.network.Dl4j;
import io.eknockoff.learner.predictor.DensePredictor;
import io.eknockoff.learner.predictor.WholeInputs;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.selfcheck.PlainLoop;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.graph.ElementWiseVertex;
import org.deeplearning4j.nn.conf.layers.BatchNormalization;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.DropoutLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.dataset.api.preprocessor.NormalizerMinMaxScaler;
import org.nd4j.linalg.dataset.api.preprocessor.NormalizerStandardize;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.lossfunctions.LossFunctions;

class LearnersTest {
  private static final Run RUN = Run.seeded(1);
  private static final ErrorRate RATE = ErrorRate.kFwer(1, 0.01);

  /** y = x1 x2 + |x3| + noise, which no line can see. */
  static Dataset curved(int rows, int features) {
    double[][] x = Fixtures.columns(rows, features, 0.3, 1);
    double[] noise = Fixtures.response(x, 0.3, 1);
    return Fixtures.dataset(
        x,
        IntStream.range(0, rows)
            .mapToDouble(i -> x[0][i] * x[1][i] + 1.5 * Math.abs(x[2][i]) + noise[i])
            .toArray());
  }

  private static double[] predict(Predictor predictor, Dataset data, int rows) {
    try (Scope scope = new Scope()) {
      return Tensors.doubles(
          predictor.prepare(Rows.of(data, Indices.range(rows)), scope).predictions())[0];
    }
  }

  @ParameterizedTest
  @CsvSource({"rbf,0.05,0.5,1e-4", "sigmoid,0.0666666667,5,1e-4", "indefinite,0.5,11.4,0.05"})
  void kernelRidgeAgreesWithScikitLearn(String name, double gamma, double alpha, double tolerance) {
    Dataset data = Fixtures.table("y");
    KernelRidge ridge =
        (name.equals("rbf") ? KernelRidge.withDefaults() : KernelRidge.sigmoid())
            .withGamma(gamma)
            .withPenalty(alpha);
    assertThat(predict(ridge.fit(data, RUN), data, 20))
        .containsExactly(
            Fixtures.expected("expected", double[].class, "kernelRidge", name), within(tolerance));
  }

  @Test
  void nystromComesCloseToTheFullKernel() {
    Dataset data = curved(900, 3);
    KernelRidge ridge = KernelRidge.withDefaults().withGamma(0.2).withPenalty(1);
    double[] gap = predict(ridge.withCentres(200).fit(data, RUN), data, 100);
    Vectors.axpy(-1, predict(ridge.fit(data, RUN), data, 100), gap);
    assertThat(Math.sqrt(Vectors.dot(gap, gap) / 100)).isBetween(1e-6, 0.05);
    assertThat(predict(KernelRidge.sigmoid().withCentres(50).fit(data, RUN), data, 50))
        .doesNotContain(Double.NaN);
  }

  @Test
  void networksAndKernelsFindWhatALineCannotForNumbersAndClasses() {
    Dataset data = curved(900, 10);
    for (Learner learner : List.of(Network.withDefaults(), KernelRidge.withDefaults())) {
      for (Dataset either : List.of(data, Fixtures.cut(data, 0.8, 1.8))) {
        assertThat(EKnockoff.withDefaults().with(learner).analyze(either).select(RATE).names())
            .as(learner.toString())
            .containsExactly("x1", "x2", "x3");
      }
    }
  }

  @Test
  void aChosenLearnerGivesWayToTheLassoOnlyOnAStraightTargetAndSaysSo() {
    EKnockoff ridge = EKnockoff.withDefaults().with(KernelRidge.withDefaults());
    Dataset straight = Fixtures.linear(200, 20, 1, 1, -1);
    Evidence gave = ridge.analyze(straight);
    assertThat(gave.warnings()).anyMatch(note -> note.contains("so the Lasso was tested"));
    assertThat(gave.features())
        .isEqualTo(
            EKnockoff.withDefaults().with(Lasso.withDefaults()).analyze(straight).features());
    assertThat(ridge.analyze(curved(300, 5)).provenance())
        .containsEntry("model", "flexible")
        .containsEntry("scheme", "all-rows")
        .containsEntry("held-out rows", "180");
  }

  @Test
  void screeningKeepsTheFactorsOfAProductInAWideTable() {
    Dataset data = curved(600, 3000);
    assertThat(
            Screening.choose(
                data.features(), data.target().standardised(), new int[] {77}, 20, RUN))
        .hasSize(20)
        .contains(0, 1, 2, 77);
  }

  @Test
  void trainingRepeatsBySeedAlsoOnTwoThreadsAtOnce() {
    Dataset data = curved(300, 6);
    List<EKnockoff> settings =
        List.of(
            EKnockoff.withDefaults().with(Network.withDefaults().withEpochs(20)),
            EKnockoff.withDefaults().withSeed(0).with(Network.paper().withEpochs(20)));
    List<String> alone =
        settings.stream().map(one -> one.analyze(data).features().toString()).toList();
    assertThat(
            new Run(1, 2, 1, (stage, done, total) -> {})
                .map(2, i -> settings.get(i).analyze(data).features().toString()))
        .isEqualTo(alone)
        .doesNotHaveDuplicates();
  }

  private static NeuralNetConfiguration.Builder builder() {
    return new NeuralNetConfiguration.Builder()
        .seed(3)
        .activation(Activation.ELU)
        .updater(new Adam(0.02));
  }

  private static OutputLayer output(int classes) {
    return new OutputLayer.Builder(
            classes == 1 ? LossFunctions.LossFunction.MSE : LossFunctions.LossFunction.XENT)
        .activation(classes == 1 ? Activation.IDENTITY : Activation.SIGMOID)
        .nIn(8)
        .nOut(1)
        .build();
  }

  private static DenseLayer dense() {
    return new DenseLayer.Builder().nIn(5).nOut(8).build();
  }

  private static ComputationGraphConfiguration graph(boolean branched) {
    ComputationGraphConfiguration.GraphBuilder graph =
        builder().graphBuilder().addInputs("in").addLayer("a", dense(), "in").setOutputs("out");
    return (branched
            ? graph
                .addLayer("b", dense(), "in")
                .addVertex("sum", new ElementWiseVertex(ElementWiseVertex.Op.Add), "a", "b")
                .addLayer("out", output(1), "sum")
            : graph.addLayer("out", output(1), "a"))
        .build();
  }

  @ParameterizedTest
  @ValueSource(strings = {"layers", "sigmoid", "chain", "branches"})
  void aTrainedNetworkEqualsThePlainLoopAndIsLeftUnchanged(String kind) {
    Dataset data = kind.equals("sigmoid") ? Fixtures.cut(curved(30, 5), 1) : curved(30, 5);
    NormalizerMinMaxScaler normalizer = new NormalizerMinMaxScaler();
    normalizer.fitLabel(data.target().isNumeric());
    normalizer.fit(
        new DataSet(
            Nd4j.createFromArray(Matrices.normals(20, 5, 1)),
            Nd4j.createFromArray(Matrices.normals(20, 1, 2))));
    MultiLayerNetwork network =
        Dl4j.start(
            builder()
                .list()
                .layer(dense())
                .layer(new BatchNormalization.Builder().nIn(8).nOut(8).build())
                .layer(new DropoutLayer(0.5))
                .layer(output(data.target().family().outputs()))
                .build());
    ComputationGraph graph = new ComputationGraph(graph(kind.equals("branches")));
    graph.init();
    boolean layered = kind.equals("layers") || kind.equals("sigmoid");
    INDArray weights = layered ? network.params() : graph.params();
    INDArray before = weights.dup();
    Predictor predictor =
        (layered ? Dl4jModel.trained(network, normalizer) : Dl4jModel.trained(graph, normalizer))
            .fit(data, RUN);
    assertThat(predictor)
        .isInstanceOf(kind.equals("branches") ? WholeInputs.class : DensePredictor.class);
    List<Column> columns = data.features().columns();
    assertThat(
            PlainLoop.disagreement(
                data,
                predictor,
                x -> {
                  INDArray row =
                      Nd4j.createFromArray(
                          new double[][] {
                            IntStream.range(0, 5)
                                .mapToDouble(
                                    j -> columns.get(j).mean() + columns.get(j).scale() * x[j])
                                .toArray()
                          });
                  normalizer.transform(row);
                  INDArray answer = layered ? network.output(row) : graph.outputSingle(row);
                  normalizer.revertLabels(answer);
                  return data.target().isNumeric()
                      ? answer.toDoubleVector()
                      : new double[] {1 - answer.getDouble(0), answer.getDouble(0)};
                },
                RUN))
        .isLessThan(1);
    assertThat(weights.toFloatVector()).isEqualTo(before.toFloatVector());
  }

  @Test
  void aConfigurationIsTrainedOnEitherKindOfTarget() {
    Dataset data = Fixtures.linear(400, 5, 1, 2, -2);
    assertThat(
            EKnockoff.withDefaults()
                .with(Dl4jModel.toTrain(graph(true), 15, 32))
                .analyze(data)
                .select(RATE)
                .names())
        .containsExactly("x1", "x2");
    Learner logistic =
        Dl4jModel.toTrain(builder().list().layer(dense()).layer(output(2)).build(), 10, 32);
    assertThat(
            EKnockoff.withDefaults()
                .with(logistic)
                .analyze(Fixtures.cut(data, 0))
                .select(RATE)
                .names())
        .containsExactly("x1", "x2");
    assertThatThrownBy(
            () -> EKnockoff.withDefaults().with(logistic).analyze(Fixtures.linear(50, 4, 1, 1)))
        .hasMessageContaining("takes 5 inputs");
  }

  @Test
  void aSavedModelIsTestedFromTheCommandLine(@TempDir Path folder) throws IOException {
    Simulation seen = Simulation.paper(500, 5, 2, true, 9);
    DataSet train =
        new DataSet(
            Nd4j.createFromArray(Matrices.transpose(seen.columns())),
            Nd4j.createFromArray(seen.response()).reshape(500, 1));
    NormalizerStandardize normalizer = new NormalizerStandardize();
    normalizer.fit(train);
    normalizer.transform(train);
    MultiLayerNetwork network =
        Dl4j.start(builder().list().layer(dense()).layer(output(1)).build());
    IntStream.range(0, 100).forEach(step -> network.fit(train));
    Path model = folder.resolve("model.zip");
    Path table = folder.resolve("unseen.csv");
    ModelSerializer.writeModel(network, model.toFile(), false);
    ModelSerializer.addNormalizerToModel(model.toFile(), normalizer);
    Ran.of("simulate -n 300 -p 5 --signals 2 -o", table);
    Ran ran =
        Ran.of("select", table, "--target y --kfwer 1 --alpha 0.01 --format json --model", model);
    assertThat(ran.selected(0)).containsExactly("x1", "x2");
    assertThat(ran.out()).contains("\"held-out rows\": \"300\"");
    Ran.of("select", table, "--target y --model", table).assertRefused("ModelSerializer");
    Ran.of("select", table, "--target y --exclude x5 --model", model)
        .assertRefused("takes 5 inputs");
  }
}
