package io.eknockoff.learner.onnx;

import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxMap;
import ai.onnxruntime.OnnxSequence;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OnnxValue;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One output of a model, as numbers.
 *
 * @param classes an output of labels gives their places among these, or -1
 */
record Outlet(Session session, List<Input> inputs, String name, List<String> classes)
    implements Serializable {
  private static final int MOST_ROWS = 4096; // in one call; more only fill the model's memory

  /** The answers of all rows, one after the other. A fixed batch is filled up with the last row. */
  double[] on(double[] table, int n) {
    long fixed = inputs.get(0).shape()[0];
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
            "The model's output '%s' has %d numbers for %d rows.", name, some.length, rows.length);
      }
      all = from == 0 ? new double[n * width] : all;
      System.arraycopy(some, 0, all, from * width, Math.min(size, n - from) * width);
    }
    return all;
  }

  /** The same output where one of the inputs always holds some text. */
  Outlet given(Input input, String text) {
    List<Input> others =
        inputs.stream()
            .map(one -> one.name().equals(input.name()) ? one.always(text) : one)
            .toList();
    return new Outlet(session, others, name, classes);
  }

  private double[] call(double[] table, int stride, int[] rows) {
    Map<String, OnnxTensor> given = new HashMap<>();
    try {
      for (Input input : inputs) {
        given.put(input.name(), input.tensor(OrtEnvironment.getEnvironment(), table, stride, rows));
      }
      try (OrtSession.Result result = session.get().run(given, Set.of(name))) {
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

  private double[] numbers(OnnxTensor tensor) throws OrtException {
    OnnxJavaType type = tensor.getInfo().type;
    if (type == OnnxJavaType.FLOAT) {
      return Vectors.doubles(tensor.getFloatBuffer().array());
    }
    if (type == OnnxJavaType.DOUBLE) {
      return tensor.getDoubleBuffer().array();
    }
    Stream<String> labels =
        type == OnnxJavaType.STRING
            ? Stream.of((String[]) tensor.getValue())
            : Arrays.stream(tensor.getLongBuffer().array()).mapToObj(Long::toString);
    return labels.mapToDouble(classes::indexOf).toArray();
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
            named.keySet().equals(Set.copyOf(classes))
                ? classes.stream().map(named::get)
                : new TreeMap<Object, Object>(row).values().stream();
        answers[i] = ordered.mapToDouble(value -> ((Number) value).doubleValue()).toArray();
      }
      return Stream.of(answers).flatMapToDouble(Arrays::stream).toArray();
    } finally {
      OnnxValue.close(maps);
    }
  }
}
