package io.eknockoff.learner.onnx;

import io.eknockoff.data.Dataset;
import io.eknockoff.learner.predictor.WholeInputs;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/** An ONNX model as a function from rows to predictions. */
@Internal
public final class OnnxFunction implements WholeInputs.Concurrent {
  private static final long serialVersionUID = 1L;

  /** Of a probability that a forest adds up in floats. */
  static final double LAST_BITS = 1e-5;

  private final Outlet output;
  private final int[] order;
  private final boolean scores;
  private final String[] notes;

  /**
   * @param order for each class, its place in the output
   * @param scores whether a softmax must turn the output into probabilities
   */
  OnnxFunction(Outlet output, int[] order, boolean scores, List<String> notes) {
    this.output = output;
    this.order = order;
    this.scores = scores;
    this.notes = notes.toArray(String[]::new);
  }

  /** Opens a model for a data set's features and target. */
  public static OnnxFunction of(Path file, Dataset data) {
    return new Trial(data).open(file);
  }

  /** The name of the output that is tested. */
  public String output() {
    return output.name();
  }

  /** What to know about how the model is read. */
  public List<String> notes() {
    return List.of(notes);
  }

  @Override
  public INDArray apply(INDArray rows) {
    int n = (int) rows.size(0);
    double[] answers = output.on(Tensors.entries(rows), n);
    int width = answers.length / n;
    for (int from = 0; from < answers.length && !output.classes().isEmpty(); from += width) {
      double[] row = Arrays.copyOfRange(answers, from, from + width);
      if (scores) {
        softmax(row);
      }
      for (int k = 0; k < width; k++) {
        double kept = Math.max(0, Math.min(1, row[order[k]]));
        answers[from + k] = Math.abs(kept - row[order[k]]) <= LAST_BITS ? kept : row[order[k]];
      }
    }
    // The scope stays open: the caller takes the answer over.
    return new Scope().of(answers).reshape('c', n, width);
  }

  /** A lone score is the second class's, against 0 for the first. */
  private static void softmax(double[] row) {
    double top = row.length == 1 ? 0 : row[0];
    for (double score : row) {
      top = Math.max(top, score);
    }
    double total = row.length == 1 ? Math.exp(-top) : 0;
    for (int k = 0; k < row.length; k++) {
      row[k] = Math.exp(row[k] - top);
      total += row[k];
    }
    for (int k = 0; k < row.length; k++) {
      row[k] /= total;
    }
  }
}
