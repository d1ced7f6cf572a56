package io.eknockoff.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Fixtures;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.learner.OwnModel;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Indices;
import io.eknockoff.tensor.Matrices;
import java.util.Arrays;
import java.util.List;
import org.deeplearning4j.datasets.iterator.ExistingDataSetIterator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.dataset.api.DataSetPreProcessor;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.ops.transforms.Transforms;

class PipelinesTest {
  private static final ErrorRate RATE = ErrorRate.kFwer(1, 0.01);

  private static DataSet sortedByClass(int rows) {
    double[][] x = Fixtures.columns(rows, 6, 0.3, 1);
    double[] y = Fixtures.response(x, 1, 1, 0, 2, 0, -2);
    int[] order = Indices.order(y);
    double[][] table = Matrices.transpose(x);
    return new DataSet(
        Nd4j.createFromArray(Arrays.stream(order).mapToObj(i -> table[i]).toArray(double[][]::new)),
        Nd4j.createFromArray(
            Arrays.stream(order)
                .mapToObj(i -> y[i] > 0 ? new double[] {0, 1} : new double[] {1, 0})
                .toArray(double[][]::new)));
  }

  @ParameterizedTest
  @EnumSource(
      value = Method.class,
      names = {"LOSS", "SIGN"})
  void aSortedStreamIsSampledAtRandomAndEveryOtherRowIsScoredOnce(Method method) {
    Evidence evidence =
        Pipelines.analyze(
            EKnockoff.withDefaults().with(method),
            new ExistingDataSetIterator(sortedByClass(1500).batchBy(100)),
            400);
    assertThat(evidence.select(RATE).names()).containsExactly("x2", "x4");
    assertThat(evidence.provenance())
        .containsEntry("held-out rows", "1100")
        .containsEntry("rows", "1500");
  }

  @Test
  void aStreamThatCannotBeResetIsReadOnceAndATrainedModelScoresAllOfIt() {
    DataSet data = sortedByClass(700);
    data.shuffle(1);
    EKnockoff trained =
        EKnockoff.withDefaults()
            .with(OwnModel.trained(x -> Transforms.sigmoid(x.getColumn(1).sub(x.getColumn(3)))));
    Evidence evidence =
        Pipelines.analyze(trained, new ExistingDataSetIterator(data.batchBy(64).iterator()), 200);
    assertThat(evidence.select(RATE).names()).containsExactly("x2", "x4");
    assertThat(evidence.provenance()).containsEntry("held-out rows", "700");
  }

  @Test
  void aSelectionKeepsItsColumnsWithTheirNames() {
    DataSet data = sortedByClass(300);
    data.setColumnNames(List.of("a", "b", "c", "d", "e", "f"));
    double[] fourth = data.getFeatures().getColumn(3).toDoubleVector();
    DataSetPreProcessor keep =
        Pipelines.keeping(EKnockoff.withDefaults().analyze(Pipelines.dataset(data)).select(RATE));
    keep.preProcess(data);
    keep.preProcess(data);
    assertThat(data.getColumnNames()).containsExactly("b", "d");
    assertThat(data.getFeatures().getColumn(1).toDoubleVector()).isEqualTo(fourth);
    assertThatThrownBy(() -> keep.preProcess(new DataSet(Nd4j.zeros(2, 3), Nd4j.zeros(2, 1))))
        .hasMessageContaining("6 columns");
    assertThatThrownBy(() -> Pipelines.dataset(new DataSet(Nd4j.zeros(2, 3), Nd4j.ones(2, 2))))
        .hasMessageContaining("one-hot");
  }
}
