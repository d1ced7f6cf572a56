package io.eknockoff.benchmarks;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Replacer;
import io.eknockoff.importance.Tallies;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.GaussianKnockoffs;
import io.eknockoff.knockoff.GaussianLaw;
import io.eknockoff.knockoff.SMatrix;
import io.eknockoff.learner.Network;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Scope;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.util.Statistics;

/** JMH measurements of the two heavy kernels, beside the backend's own matrix product. */
@State(org.openjdk.jmh.annotations.Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 1, time = 2)
@Measurement(iterations = 3, time = 1)
@Fork(0)
public class Kernels {
  private static final int SIZE = 2000;
  private static final int WIDE = 800;
  private static final int SCORED = 100;
  private static final Run RUN = Run.seeded(1);

  private final Scope scope = new Scope();
  private INDArray square;
  private Replacer sampler;
  private Rows table;
  private Engine engine;
  private Rows heldOut;

  /** Fits what the kernels use. */
  @Setup
  public void prepare() {
    Features features = Simulation.paper(SIZE, SIZE, 30, false, 1).planted().data().features();
    GaussianLaw law =
        GaussianLaw.known(Gaussians.paperCovariance(SIZE), features.columns(), scope, RUN);
    sampler =
        GaussianKnockoffs.of(
            law,
            SMatrix.of(law, features.units(), Construction.CONDITIONAL, RUN),
            features.units(),
            RUN);
    table = Rows.all(features.store());
    square = scope.of(features.store().columns());
    Dataset data = Simulation.paper(1000, WIDE, 30, false, 1).planted().data();
    engine = NetworkSpeed.engine(data, Network.paper().withEpochs(1), SCORED);
    heldOut = Rows.of(data, Indices.range(data.rows()));
  }

  /** Frees it. */
  @TearDown
  public void release() {
    scope.close();
  }

  /** One square product. */
  @Benchmark
  public long gemm() {
    try (Scope step = new Scope()) {
      return step.times(square, square).length();
    }
  }

  /** Knockoffs of a whole table, random numbers and transfers included. */
  @Benchmark
  public long sampling() {
    try (Scope step = new Scope()) {
      return sampler.draw(table, step).length();
    }
  }

  /** Tallies of the paper's network. */
  @Benchmark
  public Tallies scoring() {
    return engine.tally(heldOut, RUN);
  }

  /** Runs the measurements, and exits with 1 if one missed its target. */
  public static void main(String[] args) throws IOException {
    Harness harness = new Harness("kernels", List.of());
    Map<String, Double> flops =
        Map.of(
            "gemm",
            2.0 * SIZE * SIZE * SIZE,
            "sampling",
            4.0 * SIZE * SIZE * SIZE,
            "scoring",
            2.0 * SCORED * 1000 * WIDE * WIDE);
    try {
      double gemm = 0;
      for (RunResult result :
          new Runner(
                  new OptionsBuilder()
                      .include(Kernels.class.getName())
                      .output(harness.file("kernels.txt").toString())
                      .shouldFailOnError(true)
                      .build())
              .run()) {
        String name = result.getPrimaryResult().getLabel();
        Statistics seconds = result.getPrimaryResult().getStatistics();
        double rate = flops.get(name) / seconds.getPercentile(50) / 1e9;
        gemm = name.equals("gemm") ? rate : gemm;
        harness.verdict(
            Text.format(
                "%s: %.3f s (%.3f to %.3f), %.0f GFLOPS, %.0f%% of GEMM",
                name,
                seconds.getPercentile(50),
                seconds.getMin(),
                seconds.getMax(),
                rate,
                100 * rate / gemm),
            rate >= 0.7 * gemm);
      }
    } catch (RunnerException e) {
      throw new IOException(e);
    }
    System.exit(harness.missed() ? 1 : 0);
  }
}
