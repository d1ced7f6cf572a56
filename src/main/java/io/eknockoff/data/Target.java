package io.eknockoff.data;

import io.eknockoff.family.Family;
import io.eknockoff.family.Gaussian;
import io.eknockoff.family.Multinomial;
import io.eknockoff.rows.IndependentRows;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** The response: one number or one class for each row. Immutable. */
public final class Target {
  /** More classes than this are a column of numbers or names that was mistaken for them. */
  @Internal public static final int MOST_CLASSES = 100;

  private static final double LARGEST = 1e70; // so that sums of squared losses stay finite

  private final String name;
  private final double[] values;
  private final List<String> classes;
  private final Family family;
  private final RowDesign design;

  private Target(
      String name, double[] values, List<String> classes, Family family, RowDesign design) {
    this.name = name;
    this.values = values;
    this.classes = classes;
    this.family = family;
    this.design = design;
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
    double[] given = Arrays.stream(numeric(name, codes).values).map(code -> code + 0.0).toArray();
    double[] levels = Arrays.stream(given).distinct().sorted().toArray();
    return coded(
        name,
        Arrays.stream(given).map(code -> Arrays.binarySearch(levels, code)).toArray(),
        Arrays.stream(levels).mapToObj(Text::plain).toList());
  }

  /** A target of finite numbers, for regression. */
  public static Target numeric(String name, double[] values) {
    for (int i = 0; i < values.length; i++) {
      if (!(Math.abs(values[i]) < LARGEST)) {
        throw new InputException(
            "Target '%s' holds %s in row %d, which is not a finite number below 1e70.",
            name, values[i], i + 1);
      }
    }
    return new Target(name, values.clone(), List.of(), new Gaussian(), new IndependentRows());
  }

  /** A target of two or more classes, ordered as their labels sort. */
  public static Target classes(String name, List<String> labels) {
    List<String> classes = labels.stream().distinct().sorted().toList();
    return coded(
        name,
        labels.stream().mapToDouble(label -> Collections.binarySearch(classes, label)).toArray(),
        classes);
  }

  /** A target from each row's position in the list of classes, or from numbers if it is empty. */
  @Internal
  public static Target coded(String name, double[] values, List<String> classes) {
    return classes.isEmpty()
        ? numeric(name, values)
        : new Target(name, values, classes, Multinomial.of(classes.size()), new IndependentRows());
  }

  /** The same values as another kind of target, or with another design of their rows. */
  @Internal
  public Target with(Family kind, RowDesign rows) {
    return new Target(name, values, classes, kind, rows);
  }

  /** The same target with other values, which it takes over. */
  @Internal
  public Target with(double[] others) {
    return new Target(name, others, classes, family, design);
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

  /** The kind of target. */
  @Internal
  public Family family() {
    return family;
  }

  /** How the rows depend on each other. */
  @Internal
  public RowDesign design() {
    return design;
  }

  /** Each row's place in a seeded order that spreads every class evenly. */
  @Internal
  public int[] places(Run run) {
    return design.places(
        Arrays.stream(values).mapToInt(y -> isNumeric() ? 0 : (int) y).toArray(), run);
  }

  /** What a perfect predictor would give, one array for each output. */
  @Internal
  public double[][] truth() {
    return family.truth(values);
  }

  /** The best constant prediction: the mean, or each class's share. */
  @Internal
  public double[] means() {
    return Stream.of(truth()).mapToDouble(row -> Arrays.stream(row).average().orElse(0)).toArray();
  }

  /** The mean and spread that the models take out. */
  @Internal
  public Column scaling() {
    return family.scale(name, values);
  }

  /** {@link #truth} on the scale of {@link #scaling}. */
  @Internal
  public float[][] standardised() {
    return Arrays.stream(truth()).map(scaling()::standardise).toArray(float[][]::new);
  }

  /** The parts of {@link #standardised} that need a linear score of their own. */
  @Internal
  public float[][] response() {
    return family.response(standardised());
  }

  /** Refuses a target that nothing could explain. */
  @Internal
  public void requireVaried() {
    if (Arrays.stream(values).allMatch(value -> value == values[0])) {
      throw new InputException(
          "Target '%s' has the same value in every row, so there is nothing to explain.", name);
    }
    double[][] indicators = truth();
    for (int k = 0; k < classes.size(); k++) {
      if (Arrays.stream(indicators[k]).sum() == 1) {
        throw new InputException(
            "Class '%s' of target '%s' has only one row; merge or remove it.",
            classes.get(k), name);
      }
    }
  }

  /** Some of the rows. */
  @Internal
  public Target take(int[] rows) {
    return new Target(name, Indices.take(values, rows), classes, family, design.take(rows));
  }
}
