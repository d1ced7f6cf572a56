package io.eknockoff.data;

import io.eknockoff.family.Counts;
import io.eknockoff.family.Cox;
import io.eknockoff.family.Family;
import io.eknockoff.family.Gaussian;
import io.eknockoff.family.Likelihood;
import io.eknockoff.family.Multinomial;
import io.eknockoff.family.Ordinal;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Kinship;
import io.eknockoff.rows.Partition;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The response: a number, a class, a grade, a count or a time for each row; and what is known of
 * how the rows belong together. Immutable.
 */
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
    return new Target(name, values.clone(), List.of(), new Gaussian(), RowDesign.INDEPENDENT);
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
        : new Target(name, values, classes, Multinomial.of(classes.size()), RowDesign.INDEPENDENT);
  }

  /** Grades that are coded as numbers, which order them. The model is one of proportional odds. */
  public static Target ordinal(String name, double[] grades) {
    return classes(name, grades).ordered();
  }

  /** Grades with their labels from the lowest to the highest. */
  public static Target ordinal(String name, List<String> labels, List<String> order) {
    List<String> present = TargetChecks.grades(name, labels, order);
    return coded(name, labels.stream().mapToDouble(present::indexOf).toArray(), present).ordered();
  }

  private Target ordered() {
    TargetChecks.fewGrades(name, classes.size());
    return with(Ordinal.of(values, classes.size()), design);
  }

  /** Counts, which may vary more than Poisson's do. */
  public static Target counts(String name, double[] counts) {
    return counts(name, counts, Vectors.doubles(Vectors.ones(counts.length)));
  }

  /** Counts, each of which is expected in proportion to its row's exposure, such as a duration. */
  public static Target counts(String name, double[] counts, double[] exposures) {
    Target given = numeric(name, counts);
    TargetChecks.counts(name, counts);
    TargetChecks.positive(name, "exposure", exposures, counts.length);
    return given.with(Counts.of(given.values, exposures), given.design);
  }

  /**
   * Times to an event, for Cox's model. A feature's effect is that on the hazard.
   *
   * @param seen true where the event was seen, and false where the time is censored
   */
  public static Target survival(String name, double[] times, boolean[] seen) {
    Target given = numeric(name, times);
    return given.with(Cox.of(given.values, TargetChecks.events(name, times, seen)), given.design);
  }

  /**
   * The same with rows that belong together, as those of a subject, a site or a family do. Rows
   * with equal labels are one cluster.
   */
  public Target withClusters(List<?> labels) {
    return with(design.dependence().with(TargetChecks.clusters(name, labels, rows())));
  }

  /** The same with the rows as a series in this order; with clusters, one series to a cluster. */
  public Target withTimes(double[] times) {
    return with(design.dependence().with(TargetChecks.times(name, times, rows())));
  }

  /** The same with rows that are relatives, whose errors are as alike as this matrix says. */
  public Target withKinship(double[][] matrix) {
    return with(design.dependence().with(Kinship.of(matrix, rows())));
  }

  /**
   * The same with a kinship that is estimated from the features, which should be many genotypes.
   */
  public Target withEstimatedKinship() {
    return with(design.dependence().with(Kinship.UNKNOWN));
  }

  /**
   * The same with sampling weights: how many of the population each row stands for, up to a common
   * factor.
   */
  public Target withWeights(double[] weights) {
    return with(family, design.with(TargetChecks.weights(name, weights, rows())));
  }

  /** The same with each row's environment; a feature must then matter in every one. */
  public Target withEnvironments(List<String> labels) {
    return withEnvironments(labels, Set.copyOf(labels).size());
  }

  /** The same, where a feature must matter in at least so many. */
  public Target withEnvironments(List<String> labels, int atLeast) {
    return with(
        family, design.with(Optional.of(TargetChecks.environments(name, labels, atLeast, rows()))));
  }

  /** The same with another dependence between its rows. */
  @Internal
  public Target with(Dependence dependence) {
    return with(family, design.with(dependence));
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

  /** The classes' or grades' labels in order; empty for any other target. */
  public List<String> classLabels() {
    return classes;
  }

  /** Whether the target holds numbers, counts or times, and not classes or grades. */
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

  /** How the rows were gathered. */
  @Internal
  public RowDesign design() {
    return design;
  }

  /** Each row's place in a seeded order that spreads every class evenly. */
  @Internal
  public int[] places(Run run) {
    return design.places(family.strata(values), run);
  }

  /** Each row's sampling weight, which is 1 unless they differ. */
  @Internal
  public float[] weights() {
    return design.weights(rows());
  }

  /** The likelihood at some linear scores. */
  @Internal
  public Likelihood at(float[][] scores) {
    return family.at(scores, response(), weights());
  }

  /** The best constant scores, for every row. */
  @Internal
  public float[][] constant() {
    double[] best = family.constant(response(), weights());
    return Matrices.stack(best.length, k -> Vectors.shift(new float[rows()], (float) best[k]));
  }

  /** What a perfect predictor would give, one array for each output. */
  @Internal
  public double[][] truth() {
    return family.truth(values);
  }

  /** The best constant prediction: the mean, or each class's share. */
  @Internal
  public double[] means() {
    double[] weights = Vectors.doubles(weights());
    double total = Arrays.stream(weights).sum();
    return Stream.of(truth()).mapToDouble(row -> Vectors.dot(row, weights) / total).toArray();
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

  /** Whether some groups hold several rows, and all of a group's rows say the same. */
  @Internal
  public boolean belongsTo(Partition groups) {
    return groups.count() < rows()
        && groups.fixes(values)
        && Stream.of(truth()).allMatch(groups::fixes)
        && design.environments().stream()
            .allMatch(all -> groups.fixes(Arrays.stream(all.codes()).asDoubleStream().toArray()));
  }

  /** Refuses a target that nothing could explain. */
  @Internal
  public void requireVaried() {
    if (Arrays.stream(values).allMatch(value -> value == values[0])) {
      throw new InputException(
          "Target '%s' has the same value in every row, so there is nothing to explain.", name);
    }
    double[][] indicators = truth();
    for (int k = 0; k < classes.size() && indicators.length > 1; k++) {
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
    return new Target(
        name, Indices.take(values, rows), classes, family.take(rows), design.take(rows));
  }
}
