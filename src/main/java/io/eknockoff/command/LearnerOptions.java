package io.eknockoff.command;

import io.eknockoff.EKnockoff;
import io.eknockoff.learner.KernelRidge;
import io.eknockoff.learner.Learner;
import io.eknockoff.learner.Learners;
import io.eknockoff.learner.Network;
import io.eknockoff.learner.Trees;
import io.eknockoff.method.Preset;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.InputException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that choose the predictor. */
final class LearnerOptions {

  /** The kernels. */
  enum Kernel {
    RBF,
    SIGMOID
  }

  @Option(
      names = "--learner",
      paramLabel = "NAME",
      description =
          "auto (default: straight or flexible, as the target needs), lasso, trees, dnn or krr.")
  private @Nullable String name;

  @Option(
      names = "--model",
      paramLabel = "FILE",
      description =
          "Test a saved model, DL4J's .zip or .onnx, which has seen none of these rows, in place of fitting one.")
  private @Nullable Path model;

  @Option(
      names = "--preset",
      paramLabel = "NAME",
      description = "For dnn and for method deeppink: default, or paper for the paper's network.")
  private @Nullable String preset;

  @Option(
      names = "--layers",
      paramLabel = "WIDTH",
      split = ",",
      description = "For dnn: the hidden layers (default: 64,32).")
  private int @Nullable [] layers;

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
      description =
          "For trees, dnn and krr: the columns that screening keeps (default: 64, 64 and 40).")
  private @Nullable Integer inputs;

  @Option(names = "--depth", paramLabel = "N", description = "For trees (default: 3).")
  private @Nullable Integer depth;

  @Option(
      names = "--kernel",
      paramLabel = "NAME",
      description = "For krr: rbf (default), or sigmoid, the paper's.")
  private @Nullable String kernel;

  EKnockoff apply(EKnockoff given, boolean deepPink) {
    Learners chosen = name == null ? Learners.AUTO : Choices.of("--learner", name, Learners.class);
    if (model != null && name != null) {
      throw new InputException("--learner does not apply to --model, which is trained already.");
    }
    only("--preset", preset, chosen == Learners.DNN || deepPink, "dnn or --method deeppink");
    EKnockoff start =
        deepPink && preset != null
            ? given.with(Choices.of("--preset", preset, Preset.class))
            : given;
    only("--layers", layers, chosen == Learners.DNN, "dnn");
    only("--epochs", epochs, chosen == Learners.DNN, "dnn");
    only("--kernel", kernel, chosen == Learners.KRR, "krr");
    boolean either = chosen == Learners.DNN || chosen == Learners.KRR;
    only("--penalty", penalty, either, "dnn or krr");
    only("--inputs", inputs, either || chosen == Learners.TREES, "trees, dnn or krr");
    only("--depth", depth, chosen == Learners.TREES, "trees");
    Learner learner =
        switch (chosen) {
          case TREES -> trees();
          case DNN -> network();
          case KRR -> kernelRidge();
          default -> model != null ? ModelFiles.open(model) : chosen.withDefaults();
        };
    return name == null && model == null ? start : start.with(learner);
  }

  private static void only(String flag, @Nullable Object value, boolean applies, String learners) {
    if (value != null && !applies) {
      throw new InputException("%s applies only to --learner %s.", flag, learners);
    }
  }

  private Trees trees() {
    Trees trees = depth == null ? Trees.withDefaults() : Trees.withDefaults().withDepth(depth);
    return inputs == null ? trees : trees.withInputs(inputs);
  }

  private Network network() {
    Network network =
        preset != null && Choices.of("--preset", preset, Preset.class) == Preset.PAPER
            ? Network.paper()
            : Network.withDefaults();
    network = layers == null ? network : network.withLayers(layers);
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
