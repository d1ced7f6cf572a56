package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.family.Canonical;
import io.eknockoff.method.Method;
import io.eknockoff.method.Scheme;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.Indices;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.random.Well19937c;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.lossfunctions.LossFunctions;
import org.nd4j.linalg.ops.transforms.Transforms;

/** A new case of each seam, in one small class, works through the whole analysis. */
class SeamsTest {
  private static final ErrorRate RATE = ErrorRate.kFwer(1, 0.01);

  /** Counts, with the log link. */
  private record Poisson() implements Canonical {
    @Override
    public double score(double mean) {
      return Math.log(mean);
    }

    @Override
    public float[][] mean(float[][] scores) {
      return new float[][] {
        Vectors.floats(Arrays.stream(Vectors.doubles(scores[0])).map(Math::exp).toArray())
      };
    }

    @Override
    public float variance(float mean) {
      return mean;
    }

    @Override
    public double loss(float[][] scores, float[][] response, int row) {
      return Math.exp(scores[0][row]) - response[0][row] * scores[0][row];
    }

    @Override
    public INDArray predictions(INDArray scores, Scope scope) {
      return Transforms.exp(scores, false);
    }

    @Override
    public INDArray losses(INDArray predictions, INDArray truth) {
      return predictions.subi(Transforms.log(predictions).muliRowVector(truth));
    }

    @Override
    public OutputLayer.Builder outputLayer() {
      return new OutputLayer.Builder(LossFunctions.LossFunction.POISSON)
          .activation(Activation.SOFTPLUS);
    }
  }

  @ParameterizedTest
  @EnumSource(Scheme.class)
  void aFamilyIsOneClass(Scheme scheme) {
    double[][] x = Fixtures.columns(800, 20, 0.5, 2);
    Well19937c random = new Well19937c(2);
    double[] counts =
        Arrays.stream(Fixtures.response(x, 0, 1, 0.5, 0, 0, -0.4))
            .map(score -> new PoissonDistribution(random, Math.exp(score), 1e-12, 1000).sample())
            .toArray();
    Target target = Target.numeric("y", counts).with(new Poisson(), RowDesign.INDEPENDENT);

    Evidence evidence =
        EKnockoff.withDefaults().with(scheme).analyze(Dataset.of(Simulation.named(x), target));

    assertThat(evidence.select(RATE).names()).containsExactly("x1", "x4");
    assertThat(evidence.feature("x4").direction()).isEqualTo(-1);
  }

  /** Genotypes in a byte each, standardised when they are asked for. */
  private record Packed(byte[][] copies, List<Column> described) implements ColumnStore {
    @Override
    public int rows() {
      return copies[0].length;
    }

    @Override
    public int width() {
      return copies.length;
    }

    @Override
    public float[] column(int j) {
      return described
          .get(j)
          .standardise(IntStream.range(0, rows()).mapToDouble(i -> copies[j][i]).toArray());
    }
  }

  @ParameterizedTest
  @EnumSource(
      value = Method.class,
      names = {"LOSS", "SIGN", "MX"})
  void aStoreIsOneClass(Method method) {
    double[][] x = Fixtures.columns(300, 40, 0.5, 2);
    byte[][] copies = new byte[40][300];
    for (int j = 0; j < x.length; j++) {
      for (int i = 0; i < x[j].length; i++) {
        copies[j][i] = (byte) (x[j][i] < -0.5 ? 0 : x[j][i] < 1 ? 1 : 2);
        x[j][i] = copies[j][i];
      }
    }
    Dataset dense = Fixtures.dataset(x, Fixtures.response(x, 1, 2, 1, 0, 1));
    Features packed = dense.features().with(new Packed(copies, dense.features().columns()));
    EKnockoff settings = EKnockoff.withDefaults().with(method);

    assertThat(settings.analyze(Dataset.of(packed, dense.target())))
        .isEqualTo(settings.analyze(dense));
  }

  /** Column j is 1 in row j mod n and 0 elsewhere, and is never held. */
  private record Marks(int rows, int width) implements ColumnStore {
    @Override
    public float[] column(int j) {
      float[] column = new float[rows];
      column[j % rows] = 1;
      return column;
    }
  }

  @Test
  void productsPassTwoToThe31Cells() {
    ColumnStore x = new Marks(10_007, 215_000);
    float[] vector = Vectors.floats(IntStream.range(0, x.rows()).asDoubleStream().toArray());
    try (Scope scope = new Scope()) {
      float[] products = x.resident(scope).products(new float[][] {vector})[0];

      assertThat((long) x.rows() * x.width()).isGreaterThan(Integer.MAX_VALUE);
      assertThat(Indices.where(x.width(), j -> products[j] != j % x.rows())).isEmpty();
    }
  }
}
