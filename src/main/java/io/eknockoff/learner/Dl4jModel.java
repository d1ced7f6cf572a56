package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.network.Dl4j;
import io.eknockoff.learner.network.Dl4jFile;
import io.eknockoff.learner.network.Dl4jNetwork;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.deeplearning4j.nn.api.Model;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.dataset.api.preprocessor.DataNormalization;

/**
 * Your own DL4J network as a learner: trained already, or as a configuration to train.
 *
 * <p>It sees its inputs as {@link OwnModel} describes. A trained network is never changed. If its
 * first layer is dense, replacements take the rank-one path; any other network gets whole inputs.
 */
public final class Dl4jModel implements Learner {
  private final BiFunction<Dataset, Run, Dl4jNetwork> source;
  private final @Nullable Supplier<Dl4jNetwork> trained;

  private Dl4jModel(
      BiFunction<Dataset, Run, Dl4jNetwork> source, @Nullable Supplier<Dl4jNetwork> trained) {
    this.source = source;
    this.trained = trained;
  }

  /**
   * A trained network with the normalizer that it expects, if any. It must have seen none of the
   * rows to be analysed.
   */
  public static Dl4jModel trained(
      MultiLayerNetwork network, @Nullable DataNormalization normalizer) {
    return trained(Dl4jNetwork.trained(network, normalizer));
  }

  /** The same for a graph with one input and one output. */
  public static Dl4jModel trained(ComputationGraph graph, @Nullable DataNormalization normalizer) {
    return trained(Dl4jNetwork.trained(graph, normalizer));
  }

  private static Dl4jModel trained(Dl4jNetwork network) {
    return new Dl4jModel((data, run) -> network, () -> network);
  }

  /**
   * A network or graph that {@code ModelSerializer} saved, with its normalizer. The file is read at
   * each analysis.
   */
  public static Dl4jModel saved(Path file) {
    return new Dl4jModel((data, run) -> Dl4jFile.load(file), () -> Dl4jFile.load(file));
  }

  /**
   * A configuration to train on standardised inputs. A numeric target is standardised too, or
   * scaled into what the last layer can give. The analysis's seed replaces its own.
   */
  public static Dl4jModel toTrain(
      MultiLayerConfiguration configuration, int epochs, int batchSize) {
    MultiLayerConfiguration copy = configuration.clone();
    return toTrain(
        epochs,
        batchSize,
        seed -> {
          MultiLayerConfiguration own = copy.clone();
          own.getConfs().forEach(layer -> layer.setSeed(seed));
          return Dl4j.start(own);
        });
  }

  /** The same for a graph with one input and one output. */
  public static Dl4jModel toTrain(
      ComputationGraphConfiguration configuration, int epochs, int batchSize) {
    ComputationGraphConfiguration copy = configuration.clone();
    return toTrain(
        epochs,
        batchSize,
        seed -> {
          ComputationGraphConfiguration own = copy.clone();
          own.getDefaultConfiguration().setSeed(seed);
          ComputationGraph graph = new ComputationGraph(own);
          graph.init();
          return graph;
        });
  }

  private static Dl4jModel toTrain(int epochs, int batchSize, LongFunction<Model> start) {
    Require.atLeast("The number of epochs", epochs, 1);
    Require.atLeast("The batch size", batchSize, 1);
    return new Dl4jModel(
        (train, run) ->
            Dl4jNetwork.train(
                start.apply(run.child("weights", 0).seed()), train, epochs, batchSize, run),
        null);
  }

  /** Whether it is trained, and applies this normalizer or an equal one to its inputs. */
  @Internal
  public boolean normalisesBy(Object normalizer) {
    return trained != null && trained.get().normalisesBy(normalizer);
  }

  @Override
  public Predictor fit(Dataset given, Run run) {
    Dataset train = Lasso.asNumbers(given, run);
    return source.apply(train, run).predictor(train);
  }

  @Override
  public boolean isTrained() {
    return trained != null;
  }

  @Override
  public Optional<String> whyPoor() {
    return isTrained()
        ? Learner.super.whyPoor()
        : Optional.of("its learning rate, its epochs, and whether its last layer suits the target");
  }

  @Override
  public String toString() {
    return isTrained() ? "the caller's trained network" : "the caller's network configuration";
  }
}
