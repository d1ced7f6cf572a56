package io.eknockoff.learner.onnx;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.TensorInfo;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Vectors;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * One input of a model, and the table's columns that feed it.
 *
 * @param shape as the model declares it, with -1 for a free size; the first counts the rows
 * @param levels of a category that is passed as one value; empty for columns that pass as they are
 */
record Input(String name, OnnxJavaType type, long[] shape, int[] columns, List<String> levels)
    implements Serializable {
  private static final Set<OnnxJavaType> TYPES =
      Set.of(
          OnnxJavaType.FLOAT,
          OnnxJavaType.DOUBLE,
          OnnxJavaType.INT32,
          OnnxJavaType.INT64,
          OnnxJavaType.STRING);

  /** A lone input takes all columns, and one of several takes the feature of its name. */
  static List<Input> of(Collection<NodeInfo> nodes, List<Column> table) {
    return nodes.stream()
        .map(
            node -> {
              if (!(node.getInfo() instanceof TensorInfo info)
                  || !TYPES.contains(info.type)
                  || info.getShape().length == 0) {
                throw new InputException(
                    "The model's input '%s' must be rows of floats, doubles, integers or text.",
                    node.getName());
              }
              boolean all = nodes.size() == 1 && info.type != OnnxJavaType.STRING;
              return (all
                      ? new Input(
                          node.getName(),
                          info.type,
                          info.getShape(),
                          Indices.range(table.size()),
                          List.of())
                      : named(node.getName(), info, table))
                  .checked();
            })
        .toList();
  }

  private static Input named(String name, TensorInfo info, List<Column> table) {
    int[] exact = Indices.where(table.size(), j -> table.get(j).name().equals(name));
    // Exporters put _ for what may not stand in an identifier.
    int[] columns =
        exact.length > 0
            ? exact
            : Indices.where(
                table.size(),
                j -> table.get(j).name().replaceAll("\\W|^(?=\\d)", "_").equals(name));
    List<Column> own = Indices.take(table, columns);
    if (own.stream().map(Column::name).distinct().count() != 1) {
      throw new InputException(
          "The model has an input '%s', but no one feature has that name; it must have one input for all features, or one for each.",
          name);
    }
    List<String> levels = own.stream().flatMap(one -> one.labels().stream()).toList();
    boolean text = info.type == OnnxJavaType.STRING;
    if (!text && !levels.stream().allMatch(NumberUtils::isCreatable)) {
      throw new InputException("The model takes '%s' as a number, but it holds text.", name);
    }
    if (text && levels.isEmpty() && own.get(0).kind() != Column.Kind.CONSTANT) {
      throw new InputException(
          "The model takes '%s' as text, but it was read as numbers; name it as categorical.",
          name);
    }
    return new Input(name, info.type, info.getShape(), columns, levels);
  }

  /** The same with every row's text replaced. */
  Input always(String text) {
    return new Input(name, type, shape, columns, Collections.nCopies(levels.size(), text));
  }

  private int width() {
    return levels.isEmpty() ? columns.length : 1;
  }

  /** The same with any free size of a row filled in. */
  private Input checked() {
    long[] sizes = shape.clone();
    long fixed = Arrays.stream(sizes).skip(1).filter(size -> size > 0).reduce(1, (a, b) -> a * b);
    for (int d = sizes.length - 1; d > 0; d--) {
      if (sizes[d] <= 0) {
        sizes[d] = Math.max(1, width() / fixed);
        fixed *= sizes[d];
      }
    }
    if (sizes.length == 1 && width() > 1) {
      throw new InputException(
          "The model takes one row as a vector; export it with an example of shape [rows, %d].",
          width());
    }
    if (fixed != width()) {
      throw new InputException(
          "The model takes %d inputs, but the features have %d columns.", fixed, width());
    }
    return new Input(name, type, sizes, columns, levels);
  }

  /** Its tensor for some rows of a table, whose rows of so many cells lie one after the other. */
  OnnxTensor tensor(OrtEnvironment environment, double[] table, int stride, int[] rows)
      throws OrtException {
    long[] sizes = shape.clone();
    sizes[0] = rows.length;
    if (type == OnnxJavaType.STRING) {
      String[] texts =
          Arrays.stream(rows).mapToObj(i -> text(table, i * stride)).toArray(String[]::new);
      return OnnxTensor.createTensor(environment, texts, sizes);
    }
    double[] values = new double[rows.length * width()];
    for (int i = 0; i < rows.length; i++) {
      if (!levels.isEmpty()) {
        values[i] = Double.parseDouble(text(table, rows[i] * stride));
      } else {
        System.arraycopy(table, rows[i] * stride + columns[0], values, i * width(), width());
      }
    }
    return switch (type) {
      case FLOAT ->
          OnnxTensor.createTensor(environment, FloatBuffer.wrap(Vectors.floats(values)), sizes);
      case DOUBLE -> OnnxTensor.createTensor(environment, DoubleBuffer.wrap(values), sizes);
      case INT32 ->
          OnnxTensor.createTensor(
              environment,
              IntBuffer.wrap(
                  Arrays.stream(values).mapToInt(value -> (int) Math.round(value)).toArray()),
              sizes);
      default ->
          OnnxTensor.createTensor(
              environment,
              LongBuffer.wrap(Arrays.stream(values).mapToLong(Math::round).toArray()),
              sizes);
    };
  }

  /** A row's level. Two levels share one column; more have one each, of which the largest wins. */
  private String text(double[] table, int start) {
    double first = table[start + columns[0]];
    if (columns.length == 1) {
      return levels.isEmpty() ? Text.plain(first) : levels.get(first > 0.5 ? levels.size() - 1 : 0);
    }
    int best = 0;
    for (int c = 1; c < columns.length; c++) {
      best = table[start + columns[c]] > table[start + columns[best]] ? c : best;
    }
    return levels.get(best);
  }
}
