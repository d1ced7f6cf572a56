package io.eknockoff.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Fixtures;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.learner.Dl4jModel;
import io.eknockoff.learner.OwnModel;
import io.eknockoff.learner.network.Dl4j;
import io.eknockoff.runtime.InputException;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Tensors;
import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.deeplearning4j.datasets.iterator.AsyncShieldDataSetIterator;
import org.deeplearning4j.datasets.iterator.DataSetIteratorSplitter;
import org.deeplearning4j.datasets.iterator.DoublesDataSetIterator;
import org.deeplearning4j.datasets.iterator.EarlyTerminationDataSetIterator;
import org.deeplearning4j.datasets.iterator.ExistingDataSetIterator;
import org.deeplearning4j.datasets.iterator.FileSplitDataSetIterator;
import org.deeplearning4j.datasets.iterator.INDArrayDataSetIterator;
import org.deeplearning4j.datasets.iterator.IteratorDataSetIterator;
import org.deeplearning4j.datasets.iterator.MultiDataSetWrapperIterator;
import org.deeplearning4j.datasets.iterator.MultipleEpochsIterator;
import org.deeplearning4j.datasets.iterator.RandomDataSetIterator;
import org.deeplearning4j.datasets.iterator.RandomDataSetIterator.Values;
import org.deeplearning4j.datasets.iterator.ReconstructionDataSetIterator;
import org.deeplearning4j.datasets.iterator.WorkspacesShieldDataSetIterator;
import org.deeplearning4j.datasets.iterator.callbacks.DataSetDeserializer;
import org.deeplearning4j.datasets.iterator.file.FileDataSetIterator;
import org.deeplearning4j.datasets.iterator.loader.DataSetLoaderIterator;
import org.deeplearning4j.datasets.iterator.parallel.FileSplitParallelDataSetIterator;
import org.deeplearning4j.datasets.iterator.parallel.JointParallelDataSetIterator;
import org.deeplearning4j.datasets.iterator.utilty.BenchmarkDataSetIterator;
import org.deeplearning4j.datasets.iterator.utilty.ListDataSetIterator;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.common.loader.LocalFileSourceFactory;
import org.nd4j.common.primitives.Pair;
import org.nd4j.linalg.dataset.AsyncDataSetIterator;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.dataset.ExistingMiniBatchDataSetIterator;
import org.nd4j.linalg.dataset.ViewIterator;
import org.nd4j.linalg.dataset.adapter.MultiDataSetIteratorAdapter;
import org.nd4j.linalg.dataset.adapter.SingletonDataSetIterator;
import org.nd4j.linalg.dataset.api.iterator.CachingDataSetIterator;
import org.nd4j.linalg.dataset.api.iterator.DataSetIterator;
import org.nd4j.linalg.dataset.api.iterator.KFoldIterator;
import org.nd4j.linalg.dataset.api.iterator.SamplingDataSetIterator;
import org.nd4j.linalg.dataset.api.iterator.TestDataSetIterator;
import org.nd4j.linalg.dataset.api.iterator.cache.InMemoryDataSetCache;
import org.nd4j.linalg.dataset.api.iterator.enums.InequalityHandling;
import org.nd4j.linalg.dataset.api.preprocessor.NormalizerStandardize;
import org.nd4j.linalg.factory.Nd4j;

/** Each of DL4J's iterators works, or is refused in our words. */
class IteratorsTest {
  private static final int ROWS = 400;
  private static final ErrorRate RATE = ErrorRate.kFwer(1, 0.01);
  private static final EKnockoff TRAINED =
      EKnockoff.withDefaults()
          .with(
              OwnModel.trained(
                  x -> x.getColumn(0).sub(x.getColumn(2)).add(x.getColumn(3).mul(0.1))));

  @TempDir static File folder;

  /** Columns of mean 50 and spread 10, of which x1 and x3 matter. */
  private static DataSet rows() {
    double[][] x = Fixtures.columns(ROWS, 4, 0, 1);
    double[] y = Fixtures.response(x, 0.5, 1, 1, 0, -1);
    return new DataSet(
        Nd4j.createFromArray(Matrices.transpose(x)).muli(10).addi(50),
        Nd4j.createFromArray(y).reshape(ROWS, 1));
  }

  private static NormalizerStandardize normalizer() {
    NormalizerStandardize normalizer = new NormalizerStandardize();
    normalizer.fit(rows());
    return normalizer;
  }

  private static DataSetIterator views(DataSet data) {
    DataSetIterator views = new ViewIterator(data, 50);
    views.setPreProcessor(normalizer());
    return views;
  }

  private static DataSetIterator normalising(DataSetIterator iterator) {
    iterator.setPreProcessor(normalizer());
    return iterator;
  }

  private static DataSetIterator list(DataSet data) {
    return normalising(new ListDataSetIterator<>(data.asList(), 50));
  }

  /** For the iterators that take no preprocessor. */
  private static DataSet normalised(DataSet data) {
    normalizer().transform(data);
    return data;
  }

  private static File saved(DataSet data) {
    List<DataSet> batches = data.batchBy(50);
    for (int k = 0; k < batches.size(); k++) {
      batches.get(k).save(new File(folder, "dataset-" + k + ".bin"));
    }
    return folder;
  }

  private static Arguments kind(String name, Function<DataSet, DataSetIterator> make) {
    return Arguments.of(name, make);
  }

  static Stream<Arguments> working() {
    return Stream.of(
        kind("views", IteratorsTest::views),
        kind("list", IteratorsTest::list),
        kind("existing", data -> normalising(new ExistingDataSetIterator(data.batchBy(64)))),
        kind("once", data -> normalising(new IteratorDataSetIterator(data.iterator(), 30))),
        kind("singleton", data -> normalising(new SingletonDataSetIterator(data))),
        kind("test", data -> normalising(new TestDataSetIterator(data, 64))),
        kind(
            "tensors",
            data ->
                normalising(
                    new INDArrayDataSetIterator(
                        data.asList().stream()
                            .map(row -> Pair.of(row.getFeatures(), row.getLabels()))
                            .toList(),
                        50))),
        kind(
            "doubles",
            data ->
                normalising(
                    new DoublesDataSetIterator(
                        data.asList().stream()
                            .map(
                                row ->
                                    Pair.of(
                                        row.getFeatures().toDoubleVector(),
                                        row.getLabels().toDoubleVector()))
                            .toList(),
                        50))),
        kind("ahead", data -> new AsyncDataSetIterator(list(data), 2)),
        kind("shielded", data -> new AsyncShieldDataSetIterator(views(data))),
        kind("detached", data -> new WorkspacesShieldDataSetIterator(views(data))),
        kind("early", data -> new EarlyTerminationDataSetIterator(views(data), 8)),
        kind("cached", data -> new CachingDataSetIterator(views(data), new InMemoryDataSetCache())),
        kind(
            "wrapped",
            data -> new MultiDataSetWrapperIterator(new MultiDataSetIteratorAdapter(list(data)))),
        kind("files", data -> normalising(new ExistingMiniBatchDataSetIterator(saved(data)))),
        kind("folder", data -> normalising(new FileDataSetIterator(saved(data), 64))),
        kind(
            "listed files",
            data ->
                normalising(
                    new FileSplitDataSetIterator(
                        List.of(saved(data).listFiles()), new DataSetDeserializer()))),
        kind(
            "loaded",
            data ->
                normalising(
                    new DataSetLoaderIterator(
                        Stream.of(saved(data).listFiles()).map(File::getPath).toList(),
                        source -> {
                          DataSet batch = new DataSet();
                          batch.load(new File(source.getPath()));
                          return batch;
                        },
                        new LocalFileSourceFactory()))),
        kind(
            "parallel files",
            data ->
                new FileSplitParallelDataSetIterator(
                    saved(normalised(data)), "dataset-%d.bin", new DataSetDeserializer())),
        kind(
            "joint",
            data ->
                new JointParallelDataSetIterator(
                    normalised(data).batchBy(200).stream()
                        .<DataSetIterator>map(half -> new ExistingDataSetIterator(half.batchBy(50)))
                        .toList(),
                    true,
                    2,
                    InequalityHandling.STOP_EVERYONE)),
        kind("one epoch", data -> new MultipleEpochsIterator(1, list(data))));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("working")
  void everyRowIsNormalisedAndScoredOnce(String name, Function<DataSet, DataSetIterator> make) {
    Evidence evidence = Pipelines.analyze(TRAINED, make.apply(rows()), 150);
    assertThat(evidence.select(RATE).names()).containsExactly("x1", "x3");
    assertThat(evidence.provenance()).containsEntry("held-out rows", "400");
    assertThat(evidence.heldOutFit().orElseThrow()).isBetween(0.85, 0.92); // 2 / 2.25 = 0.89
  }

  @Test
  void thePartOfASplitIsReadAlone() {
    DataSetIterator part = new DataSetIteratorSplitter(list(rows()), 8, 0.75).getTrainIterator();
    assertThat(Pipelines.analyze(TRAINED, part, 150).provenance())
        .containsEntry("held-out rows", "300");
  }

  @Test
  void theIteratorAndItsDataAreLeftAsTheyWere() {
    DataSet data = rows();
    DataSetIterator iterator = views(data);
    Object normalizer = iterator.getPreProcessor();
    Pipelines.analyze(TRAINED, iterator, 150);
    assertThat(iterator.getPreProcessor()).isSameAs(normalizer);
    assertThat(data.getFeatures().toDoubleMatrix())
        .isDeepEqualTo(rows().getFeatures().toDoubleMatrix());
  }

  static Stream<Arguments> refused() {
    return Stream.of(
        kind("each row about 3 times", data -> new MultipleEpochsIterator(3, list(data))),
        kind("each row about 4 times", data -> new KFoldIterator(5, data)),
        kind("each row about 2 times", data -> new BenchmarkDataSetIterator(data, 2)),
        kind("other rows after its reset", data -> new SamplingDataSetIterator(data, 50, 300)),
        kind(
            "other rows after its reset",
            data -> new MultiDataSetWrapperIterator(new MultiDataSetIteratorAdapter(views(data)))),
        kind(
            "other rows after its reset",
            data ->
                new RandomDataSetIterator(
                    8,
                    new long[] {50, 4},
                    new long[] {50, 1},
                    Values.RANDOM_NORMAL,
                    Values.RANDOM_NORMAL)),
        kind("one-hot", data -> new ReconstructionDataSetIterator(list(data))),
        kind("failed to give its rows", data -> new MultipleEpochsIterator(2, data)),
        kind("no rows", data -> new ExistingDataSetIterator(List.of(DataSet.empty()))));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("refused")
  void theOthersAreRefused(String why, Function<DataSet, DataSetIterator> make) {
    for (EKnockoff settings : List.of(TRAINED, EKnockoff.withDefaults())) {
      assertThatThrownBy(() -> Pipelines.analyze(settings, make.apply(rows()), 150))
          .isInstanceOf(InputException.class)
          .hasMessageContaining(why);
    }
  }

  @Test
  void aNormalizerInTheIteratorAndInTheModelIsRefused() {
    Dl4jModel model =
        Dl4jModel.trained(
            Dl4j.start(
                new NeuralNetConfiguration.Builder()
                    .list()
                    .layer(new OutputLayer.Builder().nIn(4).nOut(2).build())
                    .build()),
            normalizer());
    assertThatThrownBy(
            () -> Pipelines.analyze(EKnockoff.withDefaults().with(model), views(rows()), 150))
        .hasMessageContaining("normalised twice");
  }

  @Test
  void viewsThatWereNormalisedWhileReadingAheadAreRefusedAlsoInAShortStream() {
    DataSetIterator ahead = new AsyncDataSetIterator(views(rows()), 2);
    assertThatThrownBy(() -> Pipelines.analyze(TRAINED, ahead, ROWS))
        .hasMessageContaining("other rows after its reset");
  }

  @Test
  void oneFrequentRowIsNoSecondEpoch() {
    DataSet data = rows();
    Tensors.rows(data.getFeatures(), 0, 250).assign(0);
    Tensors.rows(data.getLabels(), 0, 250).assign(0);
    assertThat(Pipelines.analyze(TRAINED, new ViewIterator(data, 50), 100).warnings())
        .anyMatch(note -> note.contains("rows of the stream repeat"));
  }

  @Test
  void copiesRaiseADoubtButRowsThatAgreeByChanceDoNot() {
    List<DataSet> batches = new ArrayList<>(rows().batchBy(100));
    batches.add(batches.get(0));
    assertThat(Pipelines.analyze(TRAINED, new ExistingDataSetIterator(batches), 50).warnings())
        .anyMatch(note -> note.contains("rows of the stream repeat"));
    DataSet coarse = rows();
    for (var values : Arrays.asList(coarse.getFeatures().subi(50), coarse.getLabels())) {
      values.assign(values.gt(0));
    }
    assertThat(
            Pipelines.analyze(EKnockoff.withDefaults(), new ViewIterator(coarse, 50), 100)
                .warnings())
        .noneMatch(note -> note.contains("rows of the stream repeat"));
  }
}
