package io.eknockoff.cli;

import io.eknockoff.EKnockoff;
import io.eknockoff.learner.Dl4jModel;
import io.eknockoff.learner.KernelRidge;
import io.eknockoff.learner.Learners;
import io.eknockoff.learner.Network;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.InputException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that choose the predictor. */
final class LearnerOptions {

  /** The networks. */
  enum Preset {
    DEFAULT,
    PAPER
  }

  /** The kernels. */
  enum Kernel {
    RBF,
    SIGMOID
  }

  @Option(names = "--learner", paramLabel = "NAME", description = "lasso (default), dnn or krr.")
  private @Nullable String name;

  @Option(
      names = "--model",
      paramLabel = "FILE.zip",
      description =
          "Test a saved DL4J model, which has seen none of these rows, in place of fitting one.")
  private @Nullable Path model;

  @Option(
      names = "--preset",
      paramLabel = "NAME",
      description = "For dnn: default, or paper for the paper's network.")
  private @Nullable String preset;

  @Option(
      names = "--layers",
      paramLabel = "WIDTH",
      split = ",",
      description = "For dnn: the hidden layers (default: 64,32).")
  private @Nullable List<Integer> layers;

  @Option(names = "--epochs", paramLabel = "N", description = "For dnn (default: at most 200).")
  private @Nullable Integer epochs;

  @Option(
      names = "--penalty",
      paramLabel = "X",
      description =
          "For dnn: on each input's weights (default: 1). For krr: the ridge (default: chosen).")
  private @Nullable Double penalty;

  @Option(
      names = "--inputs",
      paramLabel = "N",
      description = "For dnn and krr: the columns that screening keeps (default: 64 and 40).")
  private @Nullable Integer inputs;

  @Option(
      names = "--kernel",
      paramLabel = "NAME",
      description = "For krr: rbf (default), or sigmoid, the paper's.")
  private @Nullable String kernel;

  EKnockoff apply(EKnockoff start) {
    Learners chosen = name == null ? Learners.LASSO : Choices.of("--learner", name, Learners.class);
    if (model != null && name != null) {
      throw new InputException("--learner does not apply to --model, which is trained already.");
    }
    only("--preset", preset, chosen == Learners.DNN, "dnn");
    only("--layers", layers, chosen == Learners.DNN, "dnn");
    only("--epochs", epochs, chosen == Learners.DNN, "dnn");
    only("--kernel", kernel, chosen == Learners.KRR, "krr");
    only("--penalty", penalty, chosen != Learners.LASSO, "dnn or krr");
    only("--inputs", inputs, chosen != Learners.LASSO, "dnn or krr");
    return switch (chosen) {
      case LASSO ->
          model != null
              ? start.with(Dl4jModel.saved(model))
              : name == null ? start : start.with(chosen.withDefaults());
      case DNN -> start.with(network());
      case KRR -> start.with(kernelRidge());
    };
  }

  private static void only(String flag, @Nullable Object value, boolean applies, String learners) {
    if (value != null && !applies) {
      throw new InputException("%s applies only to --learner %s.", flag, learners);
    }
  }

  private Network network() {
    Network network =
        preset != null && Choices.of("--preset", preset, Preset.class) == Preset.PAPER
            ? Network.paper()
            : Network.withDefaults();
    network =
        layers == null
            ? network
            : network.withLayers(layers.stream().mapToInt(width -> width).toArray());
    network = epochs == null ? network : network.withEpochs(epochs);
    network = inputs == null ? network : network.withInputs(inputs);
    return penalty == null ? network : network.withPenalty(penalty);
  }

  private KernelRidge kernelRidge() {
    KernelRidge ridge =
        kernel != null && Choices.of("--kernel", kernel, Kernel.class) == Kernel.SIGMOID
            ? KernelRidge.sigmoid()
            : KernelRidge.withDefaults();
    ridge = inputs == null ? ridge : ridge.withInputs(inputs);
    return penalty == null ? ridge : ridge.withPenalty(penalty);
  }

  Stream<Path> files() {
    return Stream.ofNullable(model);
  }
}
