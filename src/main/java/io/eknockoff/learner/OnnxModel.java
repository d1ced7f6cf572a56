package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.onnx.OnnxFunction;
import io.eknockoff.learner.predictor.WholeInputs;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * A model that was trained elsewhere, such as in PyTorch or scikit-learn, and saved as ONNX. It
 * needs {@code com.microsoft.onnxruntime:onnxruntime} on the class path, and runs on the CPU.
 *
 * <p>A model with one input gets the features in their order and their own units, as {@link
 * OwnModel} describes. One with an input for each feature gets them by name, and categories as
 * text. For classes it may give probabilities, or scores that a softmax turns into them.
 */
public final class OnnxModel implements Learner {
  private final Path file;

  private OnnxModel(Path file) {
    this.file = file;
  }

  /**
   * The model in a file, which is read at each analysis. It must have seen none of the rows to be
   * analysed.
   */
  public static OnnxModel saved(Path file) {
    return new OnnxModel(file);
  }

  @Override
  public Predictor fit(Dataset data, Run run) {
    if (!Files.isRegularFile(file)) {
      throw new InputException("Cannot read the model '%s': there is no such file.", file);
    }
    try {
      return new WholeInputs(
          OnnxFunction.of(file, data), data.features().columns(), data.target().family().outputs());
    } catch (LinkageError e) {
      throw InputException.causedBy(
          e, "An ONNX model needs com.microsoft.onnxruntime:onnxruntime, which cannot be loaded");
    }
  }

  @Override
  public boolean isTrained() {
    return true;
  }

  @Override
  public Map<String, String> details(Predictor fitted) {
    return Map.of("model output", function(fitted).output());
  }

  @Override
  public List<String> warnings(Predictor fitted) {
    return function(fitted).notes();
  }

  private static OnnxFunction function(Predictor fitted) {
    return (OnnxFunction) ((WholeInputs) fitted).model();
  }

  @Override
  public String toString() {
    return "the caller's ONNX model";
  }
}
