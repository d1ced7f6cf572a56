package io.eknockoff.benchmarks;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Replacer;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.GaussianLaw;
import io.eknockoff.knockoff.GaussianSampler;
import io.eknockoff.knockoff.SMatrix;
import io.eknockoff.learner.Network;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.io.IOException;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The two heavy kernels beside the backend's own matrix product, in turns and in a warm JVM. */
final class ProductRates {
  private static final int SIZE = 2000;
  private static final int WIDE = 800;
  private static final int SCORED = 100;
  private static final int WARM_UP = 5;
  private static final int ROUNDS = 15;
  private static final Run RUN = Run.seeded(1);

  private ProductRates() {}

  static void run(Harness harness) throws IOException, InterruptedException {
    try (Scope scope = new Scope()) {
      Features features = Simulation.paper(SIZE, SIZE, 30, false, 1).planted().data().features();
      GaussianLaw law =
          GaussianLaw.known(Gaussians.paperCovariance(SIZE), features.columns(), scope, RUN);
      Replacer sampler =
          GaussianSampler.of(
              law,
              SMatrix.of(law, features.units(), Construction.CONDITIONAL, RUN),
              features.units(),
              RUN);
      Rows table = Rows.all(features.store());
      INDArray square = scope.of(features.store().columns());
      INDArray product = scope.copy(square);
      Timing.Work gemm = () -> Tensors.gemm(1, square, false, square, false, 0, product);
      Timing.Work sampling =
          () -> {
            try (Scope step = new Scope()) {
              sampler.draw(table, step);
            }
          };
      compare(
          harness,
          "sampling 2000 x 2000 knockoffs",
          sampling,
          4.0 * SIZE * SIZE * SIZE,
          gemm,
          0.75);
      Dataset data = Simulation.paper(1000, WIDE, 30, false, 1).planted().data();
      Engine engine = NetworkSpeed.engine(data, Network.paper().withEpochs(1), SCORED);
      Rows heldOut = Rows.of(data, Indices.range(data.rows()));
      compare(
          harness,
          "scoring the paper's network",
          () -> engine.tally(heldOut, RUN),
          2.0 * SCORED * 1000 * WIDE * WIDE,
          gemm,
          0.85);
    }
  }

  private static void compare(
      Harness harness,
      String what,
      Timing.Work work,
      double operations,
      Timing.Work gemm,
      double target)
      throws IOException, InterruptedException {
    Timing.of(WARM_UP, work);
    double[][] seconds = new double[2][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      seconds[0][round] = Timing.of(1, work).median();
      seconds[1][round] = Timing.of(1, gemm).median();
    }
    double ours = operations / new Timing(seconds[0]).median() / 1e9;
    double best = 2.0 * SIZE * SIZE * SIZE / new Timing(seconds[1]).median() / 1e9;
    harness.verdict(
        Text.format(
            "%s: %.0f GFLOPS, %.0f%% of the product's %.0f", what, ours, 100 * ours / best, best),
        ours >= target * best);
  }
}
