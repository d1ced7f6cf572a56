package io.eknockoff.learner.onnx;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxMap;
import ai.onnxruntime.OnnxSequence;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OnnxValue;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.SequenceInfo;
import ai.onnxruntime.TensorInfo;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.learner.predictor.WholeInputs;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nd4j.linalg.api.ndarray.INDArray;

/** An ONNX model as a function from rows to predictions. */
@Internal
public final class OnnxFunction implements WholeInputs.Concurrent {
  private static final long serialVersionUID = 1L;
  private static final int PROBED_ROWS = 1000; // of which one shows a score that is no probability
  private static final int MOST_ROWS = 4096; // in one call; more only fill the model's memory
  private static final double LAST_BITS = 1e-5; // of a probability that a forest adds up in floats

  private final Session session;
  private final Input[] inputs;
  private final String output;
  private final String[] classes;
  private boolean scores;

  private OnnxFunction(Session session, Dataset data) throws OrtException {
    this.session = session;
    inputs =
        Input.of(session.get().getInputInfo().values(), data.features().columns())
            .toArray(Input[]::new);
    output =
        session.get().getOutputInfo().values().stream()
            .filter(OnnxFunction::predicts)
            .map(NodeInfo::getName)
            .findFirst()
            .orElseThrow(
                () ->
                    new InputException(
                        "The model has no output of numbers or probabilities; export one that gives more than labels."));
    classes = data.target().classLabels().toArray(String[]::new);
  }

  /** Opens a model for a data set's features and target, and tries it on some rows. */
  public static OnnxFunction of(Path file, Dataset data) {
    OnnxFunction model;
    try {
      model = new OnnxFunction(new Session(file), data);
    } catch (OrtException e) {
      throw InputException.causedBy(e, "'%s' is not an ONNX model that can be run here", file);
    }
    List<Column> columns = data.features().columns();
    Rows some = Rows.of(data, Indices.spread(PROBED_ROWS, data.rows()));
    double[] table =
        Stream.of(Matrices.transpose(Column.restore(columns, some.columns())))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    double[] answers = model.run(table, some.rows());
    model.scores =
        model.classes.length > 0
            && Arrays.stream(answers)
                .anyMatch(value -> value < -LAST_BITS || value > 1 + LAST_BITS);
    return model;
  }

  private static boolean predicts(NodeInfo node) {
    return node.getInfo() instanceof TensorInfo tensor
        ? tensor.type == OnnxJavaType.FLOAT || tensor.type == OnnxJavaType.DOUBLE
        : node.getInfo() instanceof SequenceInfo sequence && sequence.sequenceOfMaps;
  }

  /** How its answer is read. */
  public Map<String, String> details() {
    return Map.of("model output", output + (scores ? ", as scores for a softmax" : ""));
  }

  @Override
  public INDArray apply(INDArray rows) {
    int n = (int) rows.size(0);
    double[] answers = run(Tensors.entries(rows), n);
    int width = answers.length / n;
    for (int from = 0; from < answers.length && classes.length > 0; from += width) {
      probabilities(answers, from, width);
    }
    // The scope stays open: the caller takes the answer over.
    return new Scope().of(answers).reshape('c', n, width);
  }

  private void probabilities(double[] answers, int from, int width) {
    if (scores) {
      // A lone score is the second class's, against 0 for the first.
      double top = width == 1 ? 0 : answers[from];
      for (int k = from; k < from + width; k++) {
        top = Math.max(top, answers[k]);
      }
      double total = width == 1 ? Math.exp(-top) : 0;
      for (int k = from; k < from + width; k++) {
        answers[k] = Math.exp(answers[k] - top);
        total += answers[k];
      }
      for (int k = from; k < from + width; k++) {
        answers[k] /= total;
      }
    }
    for (int k = from; k < from + width; k++) {
      double kept = Math.max(0, Math.min(1, answers[k]));
      answers[k] = Math.abs(kept - answers[k]) <= LAST_BITS ? kept : answers[k];
    }
  }

  /** The answers of all rows, one after the other. A fixed batch is filled up with the last row. */
  private double[] run(double[] table, int n) {
    long fixed = inputs[0].shape()[0];
    int size = fixed > 0 ? (int) fixed : Math.min(n, MOST_ROWS);
    double[] all = {};
    for (int from = 0; from < n; from += size) {
      Run.checkInterrupt();
      int[] rows =
          IntStream.range(from, fixed > 0 ? from + size : Math.min(n, from + size))
              .map(i -> Math.min(i, n - 1))
              .toArray();
      double[] some = call(table, table.length / n, rows);
      int width = some.length / rows.length;
      if (width == 0 || some.length % rows.length != 0) {
        throw new InputException(
            "The model's output '%s' has %d numbers for %d rows.",
            output, some.length, rows.length);
      }
      all = from == 0 ? new double[n * width] : all;
      System.arraycopy(some, 0, all, from * width, Math.min(size, n - from) * width);
    }
    return all;
  }

  private double[] call(double[] table, int stride, int[] rows) {
    Map<String, OnnxTensor> given = new HashMap<>();
    try {
      for (Input input : inputs) {
        given.put(input.name(), input.tensor(OrtEnvironment.getEnvironment(), table, stride, rows));
      }
      try (OrtSession.Result result = session.get().run(given, Set.of(output))) {
        return result.get(0) instanceof OnnxTensor tensor
            ? numbers(tensor)
            : byClass((OnnxSequence) result.get(0));
      }
    } catch (OrtException e) {
      throw InputException.causedBy(e, "The model failed on %d rows", rows.length);
    } finally {
      OnnxValue.close(given);
      Reference.reachabilityFence(session);
    }
  }

  private static double[] numbers(OnnxTensor tensor) {
    return tensor.getInfo().type == OnnxJavaType.FLOAT
        ? Vectors.doubles(tensor.getFloatBuffer().array())
        : tensor.getDoubleBuffer().array();
  }

  /** From scikit-learn's maps of class to probability: by name if the names fit, else as sorted. */
  private double[] byClass(OnnxSequence rows) throws OrtException {
    List<? extends OnnxValue> maps = rows.getValue();
    try {
      double[][] answers = new double[maps.size()][];
      for (int i = 0; i < answers.length; i++) {
        Map<?, ?> row = ((OnnxMap) maps.get(i)).getValue();
        Map<String, Object> named = new HashMap<>();
        row.forEach((key, value) -> named.put(String.valueOf(key), value));
        Stream<Object> ordered =
            named.keySet().equals(Set.of(classes))
                ? Stream.of(classes).map(name -> Objects.requireNonNull(named.get(name)))
                : new TreeMap<Object, Object>(row).values().stream();
        answers[i] = ordered.mapToDouble(value -> ((Number) value).doubleValue()).toArray();
      }
      return Stream.of(answers).flatMapToDouble(Arrays::stream).toArray();
    } finally {
      OnnxValue.close(maps);
    }
  }
}
