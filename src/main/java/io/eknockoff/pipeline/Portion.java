package io.eknockoff.pipeline;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Encoding;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.tensor.Tensors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.DataSet;

/**
 * Some rows of a DL4J data set, on the host.
 *
 * @param rows each row's features, followed by its number or its class's position
 * @param classes the one-hot classes' labels; empty if the labels are one column
 */
record Portion(List<double[]> rows, List<String> names, List<String> classes) {
  static Portion of(DataSet data) {
    INDArray features = data.getFeatures();
    INDArray labels = data.getLabels();
    if (features == null
        || labels == null
        || features.rank() != 2
        || labels.rank() > 2
        || labels.size(0) != features.size(0)
        || data.hasMaskArrays()) {
      throw new InputException(
          "A data set needs a matrix of features and labels for the same rows, without masks.");
    }
    double[][] x = Tensors.doubles(features);
    double[][] y = Tensors.doubles(labels.reshape('c', x.length, labels.length() / x.length));
    int width = x[0].length;
    for (int i = 0; i < x.length; i++) {
      x[i] = Arrays.copyOf(x[i], width + 1);
      x[i][width] = y[i].length == 1 ? y[i][0] : hot(y[i]);
    }
    List<String> numbers = IntStream.range(0, y[0].length).mapToObj(Integer::toString).toList();
    List<String> classes = y[0].length == 1 ? List.of() : named(data.getLabelNamesList(), numbers);
    return new Portion(
        Arrays.asList(x), named(data.getColumnNames(), Features.defaultNames(width)), classes);
  }

  private static List<String> named(@Nullable List<String> given, List<String> usual) {
    return given != null && given.size() == usual.size() ? List.copyOf(given) : usual;
  }

  private static int hot(double[] labels) {
    int[] on = Indices.where(labels.length, k -> labels[k] != 0);
    if (on.length != 1 || labels[on[0]] != 1) {
      throw new InputException(
          "Labels of several columns must be one-hot classes, not %s; analyse numeric targets one at a time.",
          Arrays.toString(labels));
    }
    return on[0];
  }

  Portion with(List<double[]> others) {
    return new Portion(others, names, classes);
  }

  Dataset dataset() {
    double[] labels = rows.stream().mapToDouble(row -> row[names.size()]).toArray();
    return Dataset.of(
        Encoding.features(rows, names),
        classes.isEmpty() ? Target.of("y", labels) : Target.coded("y", labels, classes));
  }
}
