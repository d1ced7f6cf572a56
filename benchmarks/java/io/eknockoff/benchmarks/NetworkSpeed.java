package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.importance.BatchLoss;
import io.eknockoff.importance.Engine;
import io.eknockoff.knockoff.GivenKnockoffs;
import io.eknockoff.learner.KernelRidge;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Learner;
import io.eknockoff.learner.Network;
import io.eknockoff.learner.network.Dl4j;
import io.eknockoff.method.Scheme;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** How fast a network's replacements are scored, and whether memory stays flat. */
final class NetworkSpeed {
  private static final int ROWS = 1000;

  private NetworkSpeed() {}

  static void run(Harness harness) throws IOException, InterruptedException {
    int runs = harness.number("runs", 3);
    if (harness.wants("default")) {
      Dataset data = Simulation.paper(ROWS, 2000, 30, false, 1).planted().data();
      // With no penalty and no screening every input is used, so none can be skipped.
      Timing ours =
          scoring(data, Network.withDefaults().withPenalty(0).withInputs(2000).withEpochs(1), runs);
      MultiLayerNetwork plain =
          Dl4j.start(
              Dl4j.builder(Run.seeded(1))
                  .list()
                  .layer(new DenseLayer.Builder().nIn(2000).nOut(64).build())
                  .layer(new DenseLayer.Builder().nIn(64).nOut(32).build())
                  .layer(Dl4j.output(data.target(), 32).build())
                  .build());
      INDArray inputs =
          Nd4j.createFromArray(data.features().store().columns()).transpose().dup('c');
      Timing calls =
          Timing.of(1, () -> IntStream.range(0, 2000).forEach(j -> plain.output(inputs).close()));
      harness.verdict(
          Text.format(
              "default network, p = 2000: scoring %s; p calls of output %s; %.1f times as fast",
              ours, calls, calls.median() / ours.median()),
          calls.median() >= 15 * ours.median());
    }
    if (harness.wants("memory")) {
      memory(harness);
    }
  }

  private static Timing scoring(Dataset data, Learner learner, int runs)
      throws IOException, InterruptedException {
    Engine engine = engine(data, learner, data.features().names().size());
    return Timing.warm(runs, () -> engine.tally(Rows.of(data, Indices.range(ROWS)), Run.seeded(1)));
  }

  /** An engine that replaces the first so many features. */
  static Engine engine(Dataset data, Learner learner, int count) {
    return new Engine(
        learner.fit(data, Run.seeded(1)),
        data.features().units().subList(0, count),
        new GivenKnockoffs(Matrices.floats(Matrices.normals(count, data.rows(), 2))),
        BatchLoss.usual(data.target().family(), true),
        new double[1]);
  }

  private static void memory(Harness harness) throws IOException {
    List<Learner> learners =
        List.of(
            Network.withDefaults().withEpochs(20),
            Lasso.withDefaults(),
            Network.withDefaults().withEpochs(20),
            KernelRidge.withDefaults());
    double[] resident = new double[201];
    for (int analysis = 1; analysis <= 200; analysis++) {
      EKnockoff.withDefaults()
          .withSeed(analysis)
          .with(learners.get(analysis % 4))
          .with(Scheme.HOLD_OUT)
          .analyze(Simulation.paper(600, 100, 10, false, analysis).planted().data());
      resident[analysis] = Speed.megabytes(Files.readString(Path.of("/proc/self/status")), "VmRSS");
    }
    double early = Arrays.stream(resident, 21, 61).average().orElseThrow();
    double late = Arrays.stream(resident, 161, 201).average().orElseThrow();
    harness.verdict(
        Text.format(
            "mean resident over analyses 21 to 60: %.0f MB; 161 to 200: %.0f MB", early, late),
        late <= 1.05 * early);
  }
}
