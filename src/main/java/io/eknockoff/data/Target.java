package io.eknockoff.data;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The response: one number or one class for each row. Immutable. */
public final class Target {
  private final String name;
  private final double[] values;
  private final List<String> classes;

  private Target(String name, double[] values, List<String> classes) {
    this.name = name;
    this.values = values;
    this.classes = classes;
  }

  /** Two classes if the numbers take exactly two values, and a numeric target otherwise. */
  public static Target of(String name, double[] values) {
    Target numeric = numeric(name, values);
    return Arrays.stream(values).map(value -> value + 0.0).distinct().limit(3).count() == 2
        ? classes(name, values)
        : numeric;
  }

  /** A target whose classes are coded as numbers, in their order. */
  public static Target classes(String name, double[] codes) {
    double[] levels =
        Arrays.stream(numeric(name, codes).values)
            .map(code -> code + 0.0)
            .distinct()
            .sorted()
            .toArray();
    return new Target(
        name,
        Arrays.stream(codes).map(code -> Arrays.binarySearch(levels, code + 0.0)).toArray(),
        Arrays.stream(levels).mapToObj(Text::plain).toList());
  }

  /** A target of finite numbers, for regression. */
  public static Target numeric(String name, double[] values) {
    for (int i = 0; i < values.length; i++) {
      if (!(Math.abs(values[i]) < 1e70)) {
        throw new InputException(
            "Target '%s' holds %s in row %d, which is not a finite number below 1e70.",
            name, values[i], i + 1);
      }
    }
    return new Target(name, values.clone(), List.of());
  }

  /** A target of two or more classes, ordered as their labels sort. */
  public static Target classes(String name, List<String> labels) {
    List<String> classes = labels.stream().distinct().sorted().toList();
    return new Target(
        name,
        labels.stream().mapToDouble(label -> Collections.binarySearch(classes, label)).toArray(),
        classes);
  }

  /** A target from each row's position in the list of classes, or from numbers if it is empty. */
  @Internal
  public static Target coded(String name, double[] values, List<String> classes) {
    return classes.isEmpty() ? numeric(name, values) : new Target(name, values, classes);
  }

  /** The target's name. */
  public String name() {
    return name;
  }

  /** The number of rows. */
  public int rows() {
    return values.length;
  }

  /** The classes' labels in order; empty for a numeric target. */
  public List<String> classLabels() {
    return classes;
  }

  /** Whether the target holds numbers and not classes. */
  public boolean isNumeric() {
    return classes.isEmpty();
  }

  /** The numbers, or each row's class position; shared, so never write to them. */
  @Internal
  public double[] values() {
    return values;
  }

  /** How many numbers a prediction has: one, or one for each class. */
  @Internal
  public int outputs() {
    return Math.max(1, classes.size());
  }

  /** What a perfect predictor would give, one array for each output. */
  @Internal
  public double[][] truth() {
    if (isNumeric()) {
      return new double[][] {values};
    }
    double[][] indicators = new double[classes.size()][values.length];
    for (int i = 0; i < values.length; i++) {
      indicators[(int) values[i]][i] = 1;
    }
    return indicators;
  }

  /** The mean and spread that put a numeric target on a unit scale; the identity for classes. */
  @Internal
  public Column scaling() {
    return isNumeric()
        ? Column.describe(name, values, List.of())
        : new Column(name, Column.Kind.LEVEL, 0, 1, true, List.of());
  }

  /** {@link #truth} on the scale of {@link #scaling}. */
  @Internal
  public float[][] standardised() {
    return Arrays.stream(truth()).map(scaling()::standardise).toArray(float[][]::new);
  }

  /** Refuses a target that nothing could explain. */
  @Internal
  public void requireVaried() {
    if (Arrays.stream(values).allMatch(value -> value == values[0])) {
      throw new InputException(
          "Target '%s' has the same value in every row, so there is nothing to explain.", name);
    }
    int[] sizes = new int[classes.size()];
    for (int i = 0; i < values.length && !isNumeric(); i++) {
      sizes[(int) values[i]]++;
    }
    for (int k = 0; k < sizes.length; k++) {
      if (sizes[k] == 1) {
        throw new InputException(
            "Class '%s' of target '%s' has only one row; merge or remove it.",
            classes.get(k), name);
      }
    }
  }

  /** Some of the rows. */
  @Internal
  public Target take(int[] rows) {
    return new Target(name, Indices.take(values, rows), classes);
  }
}
