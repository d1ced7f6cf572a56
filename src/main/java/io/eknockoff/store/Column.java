package io.eknockoff.store;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/**
 * One column of numbers, described. Values are kept as floats after standardising in double, which
 * halves the memory and loses nothing to a large offset.
 *
 * @param name the variable that the column belongs to; a category's levels share it
 * @param scale the standard deviation, or 1 for a constant
 * @param whole whether every value is a whole number
 * @param labels for a category: the level that this column marks, or what its 0 and 1 stand for
 */
@Internal
public record Column(
    String name, Kind kind, double mean, double scale, boolean whole, List<String> labels)
    implements Serializable {
  private static final double EXTREME = 1e300; // a range or its reciprocal beyond this may overflow
  private static final double ROUNDING = 1e-6; // of a few operations on floats

  /** What sort of values a column holds. */
  public enum Kind {
    CONSTANT,
    BINARY,
    LEVEL,
    NUMERIC
  }

  /** Describes finite values. */
  public static Column describe(String name, double[] values, List<String> labels) {
    Summary summary = Summary.of(values);
    for (int i = 0; summary.gaps() > 0; i++) {
      if (!Double.isFinite(values[i])) {
        throw new InputException(
            "Column '%s' holds %s in row %d, which is not a finite number.",
            name, values[i], i + 1);
      }
    }
    return describe(name, summary, labels);
  }

  /** The same from their summary. */
  public static Column describe(String name, Summary values, List<String> labels) {
    if (values.low() == values.high()) {
      return new Column(name, Kind.CONSTANT, values.low(), 1, values.whole(), labels);
    }
    double range = values.high() - values.low();
    if (!(range > 1 / EXTREME && range < EXTREME)) {
      throw new InputException(
          "Column '%s' spans %s, too extreme to compute with; rescale it.", name, range);
    }
    Kind kind = labels.size() == 1 ? Kind.LEVEL : values.binary() ? Kind.BINARY : Kind.NUMERIC;
    return new Column(name, kind, values.mean(), values.spread(), values.whole(), labels);
  }

  /** Values in the user's units as standardised ones. */
  public float[] standardise(double[] values) {
    float[] result = new float[values.length];
    double shrink = 1 / scale;
    for (int i = 0; i < result.length; i++) {
      result[i] = (float) ((values[i] - mean) * shrink);
    }
    return result;
  }

  /** Standardised values in the user's units; a whole number comes back exactly. */
  public double[] restore(float[] values) {
    double[] raw = new double[values.length];
    Arrays.setAll(raw, i -> restore(values[i]));
    return raw;
  }

  /** Several columns in the user's units. */
  public static double[][] restore(List<Column> columns, float[][] values) {
    double[][] raw = new double[values.length][];
    Arrays.setAll(raw, j -> columns.get(j).restore(values[j]));
    return raw;
  }

  /** The same on the backend, from the rows of a float tensor to those of a double one. */
  public static INDArray restore(List<Column> columns, INDArray values, Scope scope) {
    try (Scope step = new Scope()) {
      Function<ToDoubleFunction<Column>, INDArray> each =
          part -> step.column(columns.stream().mapToDouble(part).toArray());
      INDArray scales = each.apply(Column::scale);
      INDArray raw = Broadcasts.MULTIPLY.eachColumn(scope.copy(values, DataType.DOUBLE), scales);
      INDArray slack = Broadcasts.ADD.eachColumn(Transforms.abs(step.copy(raw), false), scales);
      Broadcasts.MULTIPLY.eachColumn(slack, each.apply(one -> one.whole ? ROUNDING : 0));
      Broadcasts.ADD.eachColumn(raw, each.apply(Column::mean));
      INDArray gap = Transforms.round(step.copy(raw), false).subi(raw);
      INDArray near = Tensors.step(slack.subi(Transforms.abs(step.copy(gap), false)), 0);
      return raw.addi(gap.muli(near));
    }
  }

  private double restore(float value) {
    double raw = mean + scale * value;
    double nearest = Math.rint(raw);
    return whole && Math.abs(raw - nearest) <= ROUNDING * (scale + Math.abs(raw - mean))
        ? nearest + 0.0
        : raw;
  }
}
